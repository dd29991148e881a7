// Reads the `tests` of a ruleset's files.

import { childOf, type DocumentNode, toJson } from '../../common/document.js';
import type { JsonObject } from '../../common/json.js';
import type { Position } from '../../common/position.js';
import type { Fields, Reader, Shape } from '../../common/reader.js';
import { mapInSteps, type Steps } from '../../common/steps.js';
import { ordinal } from '../../expression/feel/runtime/calendar.js';
import { parseDateTime } from '../../expression/feel/runtime/temporal.js';
import { Question } from '../../wire/evaluate.js';
import { validatorOf } from '../../wire/validate.js';

export interface Step {
  /** Seconds to let pass first. */
  readonly after: number;
  readonly retract: { readonly template: string; readonly filter: JsonObject } | undefined;
  readonly question: Question;
  readonly expect: JsonObject | undefined;
}

export interface RulesetTest {
  readonly name: string;
  readonly at: Position;
  /** Seconds since 1970, if it fixes the time. */
  readonly now: number | undefined;
  readonly steps: readonly Step[];
}

const ASKING = ['facts', 'inputs', 'outputs', 'refresh', 'service', 'ask', 'reasons'];
const TEST: Shape = { what: 'a test', keys: ['name', 'description', 'now', 'expect', ...ASKING], required: ['name'] };
const SESSION_TEST: Shape = {
  what: 'a test with "steps"',
  keys: ['name', 'description', 'now', 'steps'],
  required: ['name'],
};
const STEP: Shape = { what: 'a step', keys: ['after', 'retract', 'expect', ...ASKING] };
const RETRACT: Shape = { what: '"retract"', keys: ['template', 'filter'], required: ['template'] };

const misfitOf = validatorOf(Question);

function objectAt(fields: Fields | undefined, key: string): JsonObject | undefined {
  return fields?.has(key)
    ? Object.fromEntries(fields.entries(key).map((entry) => [entry.key.text, toJson(entry.value)]))
    : undefined;
}

function readStep(reader: Reader, fields: Fields): Step {
  const question = Object.fromEntries(
    ASKING.flatMap((key) => (fields.has(key) ? [[key, toJson(fields.get(key) as DocumentNode)]] : [])),
  );
  const misfit = misfitOf(question);
  if (misfit) reader.diagnostics.error(fields.node, 'invalid_value', misfit.message);
  const node = fields.get('retract');
  const retract = node && reader.fields(node, RETRACT);
  return {
    after: fields.number('after') ?? 0,
    retract: retract && { template: retract.text('template') ?? '', filter: objectAt(retract, 'filter') ?? {} },
    question,
    expect: objectAt(fields, 'expect'),
  };
}

function readTest(reader: Reader, node: DocumentNode): RulesetTest[] {
  const { diagnostics } = reader;
  const errorsBefore = diagnostics.errorCount;
  const fields = reader.fields(node, childOf(node, 'steps') ? SESSION_TEST : TEST);
  if (fields === undefined) return [];
  const parts = fields.has('steps')
    ? fields.list('steps').flatMap((step) => reader.fields(step, STEP) ?? [])
    : [fields];
  const steps = parts.map((part) => readStep(reader, part));
  if (!steps.some(({ expect }) => Object.keys(expect ?? {}).length > 0) && diagnostics.errorCount === errorsBefore) {
    diagnostics.error(node, 'missing_key', 'a test needs "expect", or it could not fail');
  }
  const written = fields.scalar('now');
  const now =
    written &&
    (parseDateTime(written.text) ??
      diagnostics.error(written, 'invalid_value', '"now" must be a date, or a date and time, in ISO 8601'));
  return [
    {
      name: fields.text('name') ?? '',
      at: { file: node.file, line: node.line, column: node.column },
      now: now && ordinal(now) / 1000,
      steps,
    },
  ];
}

export function* readTests(reader: Reader, document: DocumentNode): Steps<RulesetTest[]> {
  const tests = childOf(document, 'tests');
  if (tests === undefined || (tests.kind === 'scalar' && tests.value === null)) return [];
  return (yield* mapInSteps(reader.list(tests, '"tests"'), (node) => readTest(reader, node))).flat();
}
