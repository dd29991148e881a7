// Compiles a model's document.

import { isDefined } from '../common/collections.js';
import type { Diagnostics } from '../common/diagnostics.js';
import { childOf, type DocumentNode, type Entry, type ScalarNode } from '../common/document.js';
import { didYouMean, quote } from '../common/names.js';
import { type Fields, Reader, type Shape } from '../common/reader.js';
import { mapInSteps, type Steps } from '../common/steps.js';
import type { Declared, TypeName } from '../expression/declared/declared.js';
import { ANYTHING, DECLARED_KEYS, readDeclared } from '../expression/declared/read.js';
import { type FeelScope, fieldNames } from '../expression/feel/index.js';
import { namesForParser } from '../expression/feel/parse.js';
import { outcomesOf } from '../expression/tree.js';
import { describeType, mayBe } from '../expression/types.js';
import type { Sheet } from '../formats/sheets/sheet.js';
import { compileAgents } from './agents/compile.js';
import { assembleModel, groupsOf } from './assemble.js';
import { readConstraints } from './constraints/read.js';
import { drawingOrder, readDistribution } from './distributions/read.js';
import type { Distribution, Input, Model, ModelValue } from './model.js';
import { calledModels } from './reasons.js';
import { ValueReader } from './values.js';
import { Wordings } from './wording.js';

/** A file with any of these keys is a model. */
export const MODEL_KEYS = ['inputs', 'values', 'constraints'];

const MODEL: Shape = {
  what: 'a model',
  keys: [...MODEL_KEYS, 'description', 'decision', 'reason', 'outputs', 'uses', 'tests', 'agents', 'measures', 'ticks'],
};
const INPUT: Shape = {
  what: 'an input',
  keys: [...DECLARED_KEYS, 'question', 'cost', 'changeable', 'distribution'],
  required: ['type'],
};

export interface ModelSource {
  readonly document: DocumentNode;
  readonly sheets: ReadonlyMap<ScalarNode, Sheet>;
  /** From `uses`. */
  readonly functions: FeelScope['functions'];
}

/** A distribution may stand at many depths in an agent. */
function filesIn(node: DocumentNode): (DocumentNode | undefined)[] {
  if (node.kind !== 'mapping') return node.kind === 'list' ? node.items.flatMap(filesIn) : [];
  return childOf(node, 'column') && childOf(node, 'file')
    ? [childOf(node, 'file')]
    : node.entries.flatMap(({ value }) => filesIn(value));
}

/** The tables and data files that the loader must read before compiling. */
export function sheetReferences(document: DocumentNode): ScalarNode[] {
  const inside = (key: string): DocumentNode[] => {
    const node = childOf(document, key);
    return node?.kind === 'mapping' ? node.entries.map(({ value }) => value) : [];
  };
  const references = [
    ...inside('values').map((value) => childOf(value, 'table')),
    ...inside('inputs').map((input) => childOf(childOf(input, 'distribution'), 'file')),
    ...inside('agents').flatMap(filesIn),
  ];
  return references.flatMap((node) => (node?.kind === 'scalar' && node.value !== null ? [node] : []));
}

const DIRECTED: readonly TypeName[] = ['boolean', 'integer', 'number', 'enum', 'date', 'datetime'];

function readChangeable(reader: Reader, node: DocumentNode | undefined, { name }: Declared): Input['changeable'] {
  const written = node && reader.choice(node, '"changeable"', ['true', 'false', 'yes', 'no', 'up', 'down']);
  if (node === undefined || written === undefined) return undefined;
  if (written !== 'up' && written !== 'down') return written === 'true' || written === 'yes';
  if (DIRECTED.includes(name)) return written;
  return reader.diagnostics.error(node, 'invalid_value', `the type ${name} has no "${written}"; write true or false`);
}

function readInput(reader: Reader, { key, value }: Entry, index: number): Input {
  const fields = reader.fields(value, INPUT);
  const cost = fields?.number('cost') ?? 1;
  if (cost < 0) reader.diagnostics.error(fields?.get('cost') ?? value, 'invalid_value', '"cost" cannot be negative');
  const { diagnostics } = reader;
  const declared = fields ? readDeclared(reader, fields, key.text) : ANYTHING;
  return {
    name: key.text,
    index,
    declared,
    doubtsOfDefault: diagnostics.claim(diagnostics.mark(), fields?.get('default')),
    question: fields?.text('question'),
    cost,
    changeable: fields && readChangeable(reader, fields.get('changeable'), declared),
  };
}

function checkNames(diagnostics: Diagnostics, entries: readonly Entry[]): void {
  const groups = new Set(entries.flatMap(({ key }) => groupsOf(key.text)));
  const seen = new Set<string>();
  for (const { key } of entries) {
    if (seen.has(key.text)) diagnostics.error(key, 'duplicate_name', `${quote(key.text)} is both an input and a value`);
    if (groups.has(key.text))
      diagnostics.error(key, 'duplicate_name', `${quote(key.text)} is also the start of a name with a dot`);
    seen.add(key.text);
  }
}

function readTargets({ diagnostics }: Reader, fields: Fields, model: Model): Pick<Model, 'decision' | 'outputs'> {
  const find = (name: ScalarNode): ModelValue | undefined =>
    model.valuesByName.get(name.text) ??
    diagnostics.error(
      name,
      'unknown_name',
      `there is no value ${quote(name.text)}${didYouMean(name.text, model.valuesByName.keys())}`,
    );
  const named = fields.scalar('decision');
  const decision = named && find(named);
  const { type, expr } = decision?.definition ?? {};
  const other = (type?.kind === 'any' && expr ? outcomesOf(expr()).map((outcome) => outcome.type) : [type]).find(
    (outcome) => outcome && !mayBe(outcome, 'string'),
  );
  if (named && other) {
    diagnostics.error(
      named,
      'type_mismatch',
      `the decision must be text, and ${quote(named.text)} can be ${describeType(other)}; pick text with "cases"`,
    );
  }
  return {
    decision,
    outputs: fields.has('outputs') ? fields.scalars('outputs').map(find).filter(isDefined) : model.values,
  };
}

/** The model means nothing if `diagnostics` has gained an error. */
export function* compileModel(
  { document, sheets, functions }: ModelSource,
  diagnostics: Diagnostics,
): Steps<Model | undefined> {
  const reader = new Reader(diagnostics);
  const fields = reader.fields(document, MODEL);
  if (fields === undefined) return undefined;
  const [inputEntries, valueEntries] = [fields.entries('inputs'), fields.entries('values')];
  checkNames(diagnostics, [...inputEntries, ...valueEntries]);
  const inputs = yield* mapInSteps(inputEntries, (entry, index) => readInput(reader, entry, index));
  const parserNames = namesForParser([
    ...inputs.flatMap(({ name, declared }) => [name, ...fieldNames(declared.type)]),
    ...valueEntries.map(({ key }) => key.text),
    ...(functions?.keys() ?? []),
  ]);
  const wordings = new Wordings();
  const scope = { diagnostics, reader, sheets, functions, parserNames, wordings };
  const values = new ValueReader(scope, new Map(inputs.map((input) => [input.name, input])), valueEntries);
  const model = assembleModel(inputs, yield* values.readAll());
  const whole = { ...scope, names: model.scope.names };
  const constraints = (yield* mapInSteps(fields.list('constraints'), (node) =>
    readConstraints(whole, model, [node]),
  )).flat();
  const distributions = new Map<Input, Distribution>();
  for (const input of inputs) {
    const node = childOf(inputEntries[input.index]?.value, 'distribution');
    const distribution = node && readDistribution(whole, input, node);
    if (distribution) distributions.set(input, distribution);
    yield;
  }
  drawingOrder(model, distributions, whole);
  const reason = wordings.of(fields.scalar('reason'));
  yield* wordings.lower(whole);
  const parts = {
    reason,
    isWorded:
      !wordings.isEmpty ||
      [...(functions?.values() ?? [])].flat().some(({ native }) => calledModels.get(native.apply)?.model.isWorded),
    constraints,
    distributions,
    agents: yield* compileAgents(whole, fields),
    scope: { names: whole.names, parserNames, functions },
    description: fields.text('description'),
  };
  return { ...model, ...readTargets(reader, fields, model), ...parts };
}
