// Reads the values that rules give, and how a policy combines several of one name.
import { getOrAdd } from '../../common/collections.js';
import { Diagnostics } from '../../common/diagnostics.js';
import type { DocumentNode } from '../../common/document.js';
import { didYouMean, quote } from '../../common/names.js';
import { type Fields, Reader } from '../../common/reader.js';
import { readFormula } from '../../expression/feel/index.js';
import type { Expr } from '../../expression/tree.js';
import { describeType, type Kind, listType, mayBe, NUMBER, type Type, unifyAll } from '../../expression/types.js';
import { COMBINERS, type Combiner, type Output, type Rule } from '../program.js';
import { feelScope } from './feel-scope.js';
import type { RuleScope } from './scope.js';

/**
 * `isAllItDoes`: the rule has no other effect. One that has loads as it always did, without an output that cannot be
 * read, and replies tell of that.
 */
export function lowerOutputs(
  scope: RuleScope,
  node: DocumentNode | undefined,
  isAllItDoes: boolean,
): Map<string, Expr> {
  const attempt = <T>(read: (diagnostics: Diagnostics) => T): T | undefined => {
    const diagnostics = new Diagnostics();
    const result = read(diagnostics);
    for (const found of diagnostics.sorted()) {
      const isError = found.severity === 'error';
      if (isError && isAllItDoes) scope.diagnostics.add(found);
      else
        scope.diagnostics.doubt(
          found,
          found.code,
          isError ? `${found.message}, so the output is ignored` : found.message,
        );
    }
    return diagnostics.errorCount === 0 ? result : undefined;
  };
  const entries = node && attempt((diagnostics) => new Reader(diagnostics).entries(node, '"outputs"'));
  return new Map(
    (entries ?? []).flatMap(({ key, value }) => {
      const formula = attempt((diagnostics) => readFormula({ ...feelScope(scope), diagnostics }, value));
      return formula ? [[key.text, formula.expr]] : [];
    }),
  );
}

const ORDERED: readonly Kind[] = ['number', 'date', 'time', 'datetime', 'duration'];
const TAKES: Partial<Record<Combiner, readonly Kind[]>> = { sum: ['number'], min: ORDERED, max: ORDERED };

/** Undefined if no rule gives any. `isFragment`: the rules that give one may be in another file. */
export function readOutputs(
  reader: Reader,
  policy: Fields | undefined,
  rules: readonly Rule[],
  isFragment: boolean,
): Output[] | undefined {
  const { diagnostics } = reader;
  const givers = new Map<string, [Rule, Type][]>();
  for (const rule of rules)
    for (const [name, type] of rule.outputs?.types ?? []) getOrAdd(givers, name, () => []).push([rule, type]);
  const combiners = new Map<string, Combiner | undefined>();
  for (const { key, value } of policy?.entries('outputs') ?? []) {
    combiners.set(key.text, reader.choice(value, quote(key.text), COMBINERS));
    if (!givers.has(key.text) && !isFragment && diagnostics.errorCount === 0)
      diagnostics.error(
        key,
        'unknown_name',
        `no rule gives the output ${quote(key.text)}${didYouMean(key.text, givers.keys())}`,
      );
  }
  const outputs = [...givers].map(([name, given]): Output => {
    const how = combiners.get(name) ?? 'last';
    for (const [{ at }, type] of given)
      if (TAKES[how]?.some((kind) => mayBe(type, kind)) === false)
        diagnostics.error(
          at,
          'type_mismatch',
          `the policy takes the ${how} of ${quote(name)}, and this rule gives ${describeType(type)}`,
        );
    const type = unifyAll(given.map(([, own]) => own));
    return { name, how, type: how === 'list' ? listType(type) : how === 'sum' ? NUMBER : type };
  });
  return outputs.length === 0 ? undefined : outputs;
}
