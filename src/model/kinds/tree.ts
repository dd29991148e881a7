// A decision tree: steps, each an expression whose answers lead to a subtree or a conclusion.

import type { DocumentNode, Entry, ScalarNode } from '../../common/document.js';
import type { JsonObject } from '../../common/json.js';
import { quote } from '../../common/names.js';
import type { Steps } from '../../common/steps.js';
import { type Formula, plainValue, readFormula } from '../../expression/feel/index.js';
import { simpleLiteral } from '../../expression/feel/lower/expression.js';
import { comparison } from '../../expression/feel/lower/operators.js';
import { parseTemporal } from '../../expression/feel/runtime/temporal.js';
import { type Value, valueToJson } from '../../expression/feel/runtime/values.js';
import { deciding, type Expr, firstArm, member, NOTHING, sequence, TRUE, UNKNOWN } from '../../expression/tree.js';
import { kindOfType, unifyAll } from '../../expression/types.js';
import type { Branch, Choice, Definition, Traced, Tracer } from '../model.js';
import { oneLine, type ValueScope } from './kind.js';

interface Answer extends Branch {
  readonly result: Expr;
  readonly next: Tree | undefined;
}

interface Tree extends Choice {
  readonly steps: readonly { readonly test: Formula; readonly answers: readonly Answer[] }[];
  readonly expr: Expr;
}

/** An answer is read by the type of the step's expression. */
function valueOfAnswer({ type }: Expr, { value, text }: ScalarNode): Value {
  const kind = kindOfType(type);
  if (value === null) return null;
  if (kind === 'boolean' && /^(1|true|yes|0|false|no)$/i.test(text)) return /^[1ty]/i.test(text);
  if (kind === 'string' || kind === 'boolean') return text;
  if (kind === 'number')
    return typeof value === 'string' && text.trim() !== '' && Number.isFinite(Number(text)) ? Number(text) : value;
  return parseTemporal(text) ?? value;
}

function matching({ diagnostics }: ValueScope, test: Expr, key: ScalarNode): Expr {
  if (key.text === '=') return sequence([test], TRUE);
  if (test.type.kind === 'any')
    return member(test, key.value === 0 || key.value === 1 ? [key.value, key.value === 1] : [key.value]);
  const report: Parameters<typeof comparison>[0]['report'] = (_span, code, message) =>
    diagnostics.error(key, code, `the answer ${quote(key.text)} can never match: ${message}`);
  return comparison({ report }, { from: 0, to: 0 }, '=', test, simpleLiteral(valueOfAnswer(test, key)));
}

function* readAnswer(scope: ValueScope, test: Formula, { key, value }: Entry, path: string): Steps<Answer> {
  const id = `${path}/${key.text}`;
  if (value.kind === 'mapping')
    scope.diagnostics.error(value, 'invalid_value', 'a subtree is a list of steps; start each step with "- "');
  const next = value.kind === 'list' ? yield* readSteps(scope, value, id) : undefined;
  const conclusion = value.kind === 'scalar' ? value.value : null;
  const when = `when ${oneLine(test)} is ${key.text === '=' ? 'anything else' : key.text}`;
  const text = next ? `${when}, go on` : `${when}, ${scope.name} is ${JSON.stringify(conclusion)}`;
  return {
    id,
    kind: 'branch',
    at: key,
    text,
    condition: matching(scope, test.expr, key),
    result: next?.expr ?? (value.kind === 'scalar' ? plainValue(scope, value) : NOTHING),
    next,
  };
}

function* readSteps(scope: ValueScope, node: DocumentNode, path: string): Steps<Tree> {
  const { reader, diagnostics } = scope;
  const steps: Tree['steps'][number][] = [];
  for (const [index, item] of reader.list(node, 'a tree').entries()) {
    const [step, extra] = reader.entries(item, 'a step');
    if (extra)
      diagnostics.error(
        extra.key,
        'invalid_value',
        'a step has one expression; start the next with "- ", or indent its answers',
      );
    if (step === undefined) continue;
    const formula = readFormula(scope, step.key);
    const entries = reader
      .entries(step.value, "a step's answers")
      .toSorted((a, b) => Number(a.key.text === '=') - Number(b.key.text === '='));
    const isNullAnswered = formula.expr.type.kind !== 'boolean' || entries.some(({ key }) => key.value === null);
    const test = isNullAnswered ? formula : { ...formula, expr: deciding(formula.expr, oneLine(formula)) };
    const answers: Answer[] = [];
    for (const entry of entries) {
      answers.push(yield* readAnswer(scope, test, entry, `${path}/${index + 1}`));
      yield;
    }
    steps.push({ test, answers });
    yield;
  }
  const branches = steps.flatMap(({ answers }) => answers);
  return {
    at: node,
    mode: 'first',
    branches,
    steps,
    expr: firstArm(branches, NOTHING, unifyAll(branches.map(({ result }) => result.type))),
  };
}

function walk(tracer: Tracer, root: Tree, outcome: string): Traced {
  const path: JsonObject[] = [];
  const words: string[] = [];
  const taken: string[] = [];
  for (let [tree, index]: [Tree | undefined, number] = [root, 0]; tree?.steps[index]; index++) {
    const { test, answers }: Tree['steps'][number] = tree.steps[index] as Tree['steps'][number];
    const answer = tracer.evaluate(test.expr);
    words.push(`${oneLine(test)} is ${tracer.show(answer)}`);
    if (answer === UNKNOWN) break;
    path.push({ test: test.text, answer: valueToJson(tracer.frame.run, answer) });
    const chosen = answers.find(({ condition }) => tracer.evaluate(condition) === true);
    if (chosen === undefined) continue;
    taken.push(chosen.id);
    [tree, index] = [chosen.next, -1];
  }
  return { text: `${words.join(', ')}; ${outcome}`, details: { path }, taken };
}

export function* readTree(scope: ValueScope, node: DocumentNode): Steps<Definition> {
  const tree = yield* readSteps(scope, node, scope.name);
  return {
    kind: 'tree',
    type: tree.expr.type,
    expr: () => tree.expr,
    choice: () => tree,
    text: `${scope.name} is found by following a tree`,
    trace: (tracer, value) => walk(tracer, tree, `${scope.name} is ${tracer.show(value)}`),
  };
}
