// `rulewell evaluate`, `ask` and `simulate`, on a local ruleset.

import { createInterface } from 'node:readline';
import { hasCode } from '../common/errors.js';
import * as local from '../operations/local.js';
import { type Decision, Question } from '../wire/evaluate.js';
import { SimulateRequest, type Simulation, type Summary } from '../wire/simulate.js';
import { EXIT, type Output, plain, print, progress } from './output.js';
import { open, requestOf, typed } from './request.js';

interface Options extends Output {
  readonly data?: string;
  readonly output?: string[];
  readonly service?: string;
}

function inWords({
  decision,
  reason,
  reasons = [],
  outputs = {},
  trace = [],
  warnings = [],
  complete,
}: Decision): string[] {
  const steps = Array.isArray(trace)
    ? trace.map(({ rule, action }) => `${rule} fired${action ? `: ${action}` : ''}`)
    : Object.values(trace).map((entry) => (entry as { text: string }).text);
  const head = decision !== null || complete === false ? [`${decision ?? 'incomplete'}: ${reason}`] : [];
  const lines = [
    ...head,
    ...reasons.map(({ text, source }) => `- ${text}${source ? ` (${source})` : ''}`),
    ...Object.entries(outputs).map(([name, value]) => `${name} = ${JSON.stringify(value)}`),
    ...steps.map((step) => `  ${step}`),
  ];
  return [...(lines.length === 0 ? ['no answer'] : lines), ...warnings.map((warning) => `warning: ${warning}`)];
}

export async function evaluate(
  path: string,
  pairs: string[],
  options: Options & { explain?: boolean; reasons?: boolean; asOf?: string },
): Promise<void> {
  const opened = await open(path, options);
  const decision = local.evaluate(
    opened,
    requestOf(opened, Question, options.data, pairs, {
      explain: options.explain,
      reasons: options.reasons,
      as_of: options.asOf,
      outputs: options.output,
      service: options.service,
    }),
  );
  print(options, decision, () => inWords(decision));
  if (decision.complete === false) process.exitCode = EXIT.failed;
}

export async function ask(path: string, pairs: string[], options: Options): Promise<void> {
  const opened = await open(path, options);
  const { limits } = opened;
  const inputsByName = local.inputsOf(opened);
  let question = requestOf<Question>(opened, Question, options.data, pairs, {
    ask: opened.ruleset.program.kind === 'model' && opened.ruleset.program.dmn ? true : undefined,
    outputs: options.output,
    service: options.service,
  });
  let decision = local.evaluate(opened, question);
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answers = terminal[Symbol.asyncIterator]();
  for (let next = decision.next_question; next !== undefined; next = decision.next_question) {
    const hint =
      next.type === 'boolean' ? 'yes/no' : (next.values?.join('/') ?? [next.type, next.domain ?? []].flat().join(' '));
    process.stderr.write(plain(`${next.question} (${hint}) `));
    const answer = await answers.next();
    if (answer.done) break;
    const tried = {
      ...question,
      inputs: { ...question.inputs, [next.input]: typed(inputsByName.get(next.input), answer.value.trim(), limits) },
    };
    try {
      [decision, question] = [local.evaluate(opened, tried), tried];
    } catch (error) {
      if (!hasCode(error, 'validation_error', 'constraint_violation')) throw error;
      process.stderr.write(plain(`${error.message}\n`));
    }
  }
  terminal.close();
  print(options, decision, () => inWords(decision));
  if (!decision.complete) process.exitCode = EXIT.failed;
}

const short = (number = 0): string => String(Number(number.toPrecision(4)));

function summaryInWords(
  name: string,
  { frequencies, mean, lower_bound, upper_bound, sensitivity = {} }: Summary,
): string {
  if (frequencies)
    return `${name}: ${Object.entries(frequencies)
      .slice(0, 10)
      .map(([value, share]) => `${value} ${short(share * 100)}%`)
      .join(', ')}`;
  const [driver] = Object.entries(sensitivity).sort((a, b) => Math.abs(b[1]) - Math.abs(a[1]));
  return `${name}: mean ${short(mean)}, 90% from ${short(lower_bound)} to ${short(upper_bound)}${driver?.[1] ? `, most moved by ${driver[0]}` : ''}`;
}

export async function simulate(
  path: string,
  pairs: string[],
  options: Options & Pick<Simulation, 'samples' | 'seed' | 'given'>,
): Promise<void> {
  const opened = await open(path, options);
  const { samples, seed, given } = options;
  const request = requestOf<Simulation>(opened, SimulateRequest, options.data, pairs, { samples, seed, given });
  const show = progress();
  const result = await local
    .simulate(opened, request, (share) => show(`drawing: ${Math.round(share * 100)}%`))
    .finally(show);
  print(options, result, () => [
    ...Object.entries(result.summary).map(([name, summary]) => summaryInWords(name, summary)),
    ...result.warnings.map((warning) => `warning: ${warning}`),
    `${result.samples} draws, seed ${result.seed}`,
  ]);
}
