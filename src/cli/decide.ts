// `rulewell evaluate` and `ask`, on a local ruleset.

import { createInterface } from 'node:readline';
import { hasCode } from '../common/errors.js';
import * as local from '../operations/local.js';
import { type Decision, Question } from '../wire/evaluate.js';
import { EXIT, type Output, plain, print } from './output.js';
import { open, requestOf, typed } from './request.js';

export interface Options extends Output {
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
