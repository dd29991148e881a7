// One generated function from request to reply, for the commonest call: a table, asked for its row and nothing more.
//
// It answers only when there is nothing to warn of or to ask. Anything else it leaves to `answer`, which means the same.
import { performance } from 'node:perf_hooks';
import { RulewellError } from '../common/errors.js';
import { FRAME, FunctionWriter } from '../expression/generate.js';
import type { Run } from '../expression/run.js';
import { writeExactReading } from '../model/inputs.js';
import type { DirectRows, Model } from '../model/model.js';
import type { Decision, Question } from '../wire/evaluate.js';

type Direct = NonNullable<Model['direct']>;

const GIVE_UP = 'return undefined';
const NEVER: Direct = () => undefined;

function microsecondsSince(startedAt: number): number {
  return Math.round((performance.now() - startedAt) * 1000);
}

function compileDirect(model: Model, { row, slots, keys, results, writeSearch }: DirectRows): Direct {
  const writer = new FunctionWriter();
  const startedAt = writer.hold(`run.startedAt ?? ${writer.constant(performance)}.now()`);
  const cells = writeExactReading(writer, model, GIVE_UP);
  writer.bind(FRAME, writer.hold(`{ cells: [${cells.join()}] }`));
  const values = writer.bind(row, writer.hold(`[${slots.map(() => 'null').join()}]`));
  const names = slots.map((slot, index) => {
    const value = writer.escapingBy(GIVE_UP, () => writer.value(slot));
    writer.line(`if (${value} === null) ${GIVE_UP};`);
    writer.line(`${values}[${index}] = ${value};`);
    return value;
  });
  const position = writeSearch(writer, names);
  writer.line(`if (${position} < 0 || run.warnings !== undefined) ${GIVE_UP};`);

  const outputs = writer.hold('{}');
  const byKey = new Map<string | undefined, string>();
  for (const [column, key] of keys.entries()) {
    const result = writer.hold(`${writer.constant(results)}[${position} * ${keys.length} + ${column}]`);
    writer.line(`${outputs}[${writer.constant(key)}] = ${result};`);
    byKey.set(key, result);
  }
  const decision = byKey.get(model.decision?.name) ?? 'null';
  const sentence = model.decision ? `${writer.constant(`${model.decision.name} is `)} + ${decision}` : 'null';
  writer.line(`return {
    decision: ${decision},
    reason: ${byKey.get(model.table?.reason?.name) ?? 'null'} ?? ${sentence},
    rule_trace: [],
    module_trace: [],
    duration_us: ${writer.constant(microsecondsSince)}(${startedAt}),
    attestation_token: null,
    metadata: {},
    ruleset_version: version,
    outputs: ${outputs},
    complete: true,
  };`);
  return writer.finish(['inputs', 'version'], 'own');
}

function directOf(model: Model): Direct {
  const rows = model.table && model.values[0]?.definition.direct?.();
  return rows && !rows.keys.includes('__proto__') ? compileDirect(model, rows) : NEVER;
}

function isPlain({ facts, outputs, explain, reasons, as_of, service, ask }: Question): boolean {
  const asksForMore = reasons !== undefined || as_of !== undefined || service !== undefined || ask !== undefined;
  return !asksForMore && !facts && !outputs && !explain;
}

/** Undefined if the request needs more than its row. */
export function answerDirectly(run: Run, model: Model, question: Question, version: string): Decision | undefined {
  if (question.inputs === undefined || !isPlain(question)) return undefined;
  model.direct ??= directOf(model);
  try {
    return model.direct(run, question.inputs, version);
  } catch (error) {
    // The long way finds every fault of the request, and says where each is.
    if (error instanceof RulewellError) return undefined;
    throw error;
  }
}
