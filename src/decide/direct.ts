// One generated function from request to reply, for the commonest call: every input given, and nothing more asked for.
//
// Whatever else it meets it leaves to `answer`, which means the same.
import { performance } from 'node:perf_hooks';
import { RulewellError } from '../common/errors.js';
import { FRAME, FunctionWriter } from '../expression/generate.js';
import type { Run } from '../expression/run.js';
import { UNKNOWN } from '../expression/tree.js';
import { Frame } from '../model/frame.js';
import { readInputs, writeExactReading } from '../model/inputs.js';
import type { DirectRows, Model, ModelValue } from '../model/model.js';
import type { Decision, Question } from '../wire/evaluate.js';

type Direct = NonNullable<Model['direct']>;

/** The names that hold the parts of a reply. */
interface Written {
  readonly outputs: ReadonlyMap<string, string>;
  readonly decision: string | undefined;
  readonly reason?: string | undefined;
}

const GIVE_UP = 'return undefined';

function microsecondsSince(startedAt: number): number {
  return Math.round((performance.now() - startedAt) * 1000);
}

/** The long way finds every fault of the request, and says where each is. */
function unlessRefusal(error: unknown): undefined {
  if (!(error instanceof RulewellError)) throw error;
}

/** A table needs no frame, so long as there is nothing to warn of. */
function writeRow(
  writer: FunctionWriter,
  model: Model,
  { row, slots, keys, results, writeSearch }: DirectRows,
): Written {
  const position = writer.freshName();
  writer.line(`let ${position}; try {`);
  const cells = writeExactReading(writer, model, GIVE_UP);
  writer.bind(FRAME, writer.hold(`{ cells: [${cells.join()}] }`));
  const values = writer.bind(row, writer.hold(`[${slots.map(() => 'null').join()}]`));
  const names = slots.map((slot, index) => {
    const value = writer.escapingBy(GIVE_UP, () => writer.value(slot));
    writer.line(`if (${value} === null) ${GIVE_UP};`);
    writer.line(`${values}[${index}] = ${value};`);
    return value;
  });
  writer.line(`${position} = ${writeSearch(writer, names)};`);
  writer.line(`} catch (error) { return ${writer.constant(unlessRefusal)}(error); }`);
  writer.line(`if (${position} < 0 || run.warnings !== undefined) ${GIVE_UP};`);
  const outputs = new Map(
    keys.map((key, column) => [
      key,
      writer.hold(`${writer.constant(results)}[${position} * ${keys.length} + ${column}]`),
    ]),
  );
  const resultFor = (value: ModelValue | undefined): string | undefined => value && outputs.get(value.name);
  return { outputs, decision: resultFor(model.decision), reason: resultFor(model.table?.reason) };
}

function writeValues(writer: FunctionWriter, model: Model): Written {
  const own = writer.constant(model);
  const cells = writer.hold(`${writer.constant(readInputs)}(run, ${own}, inputs)`);
  writer.line(
    `for (let index = 0; index < ${model.inputs.length}; index++) if (${cells}[index] === undefined) ${GIVE_UP};`,
  );
  const frame = writer.hold(`new ${writer.constant(Frame)}(run, ${own}, ${cells})`);
  const read = ({ index }: ModelValue): string => {
    const value = writer.hold(`${frame}.read(${index})`);
    writer.line(`if (${value} === ${writer.constant(UNKNOWN)}) ${GIVE_UP};`);
    return value;
  };
  const decision = model.decision && read(model.decision);
  if (decision) writer.line(`if (${decision} !== null && typeof ${decision} !== 'string') ${GIVE_UP};`);
  // Without a decision, all are computed before any is written out.
  const values = decision ? undefined : model.outputs.map(read);
  const outputs = model.outputs.map((output, place): [string, string] => {
    const value = values?.[place] ?? read(output);
    return [output.name, writer.hold(`typeof ${value} === 'number' ? ${value} : ${frame}.jsonOf(${value})`)];
  });
  return { outputs: new Map(outputs), decision };
}

function compileDirect(model: Model, write: (writer: FunctionWriter) => Written): Direct {
  const writer = new FunctionWriter();
  const startedAt = writer.hold(`run.startedAt ?? ${writer.constant(performance)}.now()`);
  const { outputs, decision = 'null', reason = 'null' } = write(writer);
  const object = writer.hold('{}');
  for (const [key, value] of outputs) writer.line(`${object}[${writer.constant(key)}] = ${value};`);
  const sentence = model.decision ? `${writer.constant(`${model.decision.name} is `)} + ${decision}` : 'null';
  const reply = writer.hold(`{
    decision: ${decision},
    reason: ${reason} ?? ${sentence},
    rule_trace: [],
    module_trace: [],
    duration_us: ${writer.constant(microsecondsSince)}(${startedAt}),
    attestation_token: null,
    metadata: {},
    ruleset_version: version,
    outputs: ${object},
    complete: true,
  }`);
  writer.line(`if (run.warnings !== undefined) ${reply}.warnings = run.warnings;`);
  writer.line(`return ${reply};`);
  return writer.finish(['inputs', 'version'], 'own');
}

/** With more, the code would be too long to gain anything. */
const MOST_OUTPUTS = 200;
const NEVER: Direct = () => undefined;

function directOf(model: Model): Direct {
  const { table, values, outputs, constraints, isWorded } = model;
  const names = table ? [...table.columns.keys()] : outputs.map(({ name }) => name);
  if (names.length > MOST_OUTPUTS || names.includes('__proto__') || constraints.length > 0 || isWorded) return NEVER;
  if (table === undefined) return compileDirect(model, (writer) => writeValues(writer, model));
  const rows = values[0]?.definition.direct?.();
  return rows ? compileDirect(model, (writer) => writeRow(writer, model, rows)) : NEVER;
}

function isPlain({ facts, outputs, explain, reasons, as_of, service, ask }: Question): boolean {
  const asksForMore = reasons !== undefined || as_of !== undefined || service !== undefined || ask !== undefined;
  return !asksForMore && !facts && !outputs && !explain;
}

/** Undefined if the request needs more. */
export function answerDirectly(run: Run, model: Model, question: Question, version: string): Decision | undefined {
  if (question.inputs === undefined || !isPlain(question)) return undefined;
  model.direct ??= directOf(model);
  return model.direct(run, question.inputs, version);
}
