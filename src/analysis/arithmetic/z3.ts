// Asks Z3, which is started on a thread of its own when first needed. The asking thread waits.
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { leaveEventLoop } from '../../common/deadline.js';
import type { Z3Answer, Z3Link } from './z3-thread.js';

/** The budget is counted in Z3's own steps, and so is repeatable. This only guards against a thread that has died. */
const LONGEST_WAIT_MS = 30_000;
/** For reading a script, which Z3 does not count. */
const STEPS_PER_CHARACTER = 0.25;
const STEPS_PER_QUESTION = 500;
let running: (Z3Link & { readonly worker: Worker }) | undefined;

function start(): NonNullable<typeof running> {
  const { port1, port2 } = new MessageChannel();
  const link: Z3Link = { port: port2, signal: new Int32Array(new SharedArrayBuffer(4)) };
  const worker = new Worker(new URL('./z3-thread.js', import.meta.url), {
    workerData: link,
    transferList: [port2],
    execArgv: [],
  });
  // The wait runs out, and the next question starts another.
  worker.on('error', () => undefined).unref();
  return { ...link, port: port1, worker };
}

function evaluate(script: string): string | undefined {
  running ??= start();
  const { port, signal, worker } = running;
  Atomics.store(signal, 0, 0);
  port.postMessage(script);
  Atomics.wait(signal, 0, 0, LONGEST_WAIT_MS);
  const answer = receiveMessageOnPort(port)?.message as Z3Answer | undefined;
  if (answer && 'text' in answer) return answer.text;
  running = undefined;
  void worker.terminate();
  return undefined;
}

/** `(- (/ 1.0 3.0))` and the like. True is 1. */
function numberIn(text: string): number {
  if (!/\d/.test(text)) return Number(text.includes('true'));
  const [top = 0, bottom = 1] = text.match(/[\d.]+/g)?.map(Number) ?? [];
  return (text.includes('-') ? -top : top) / bottom + 0;
}

export type Verdict = readonly number[] | 'impossible' | 'unknown';

export class Z3 {
  /** A question went unanswered, or was not put, for want of steps. */
  hasGivenUp = false;
  private isFresh = true;

  constructor(private stepsLeft: number) {}

  /** The values of `wanted` at some point where `claim` holds. */
  solve(lines: readonly string[], claim: string, wanted: readonly string[]): Verdict {
    const body = `${lines.join('\n')}(assert ${claim})`;
    this.stepsLeft -= STEPS_PER_QUESTION + body.length * STEPS_PER_CHARACTER;
    const verdict = this.stepsLeft < 1 ? 'unknown' : this.ask(body, wanted);
    this.hasGivenUp ||= verdict === 'unknown';
    return verdict;
  }

  private ask(body: string, wanted: readonly string[]): Verdict {
    leaveEventLoop();
    // What others have asked must not bear on how far the budget goes.
    const opening = `${this.isFresh ? '(reset)' : ''}(set-option :rlimit 0)(push)${body}`;
    this.isFresh = false;
    const limit = Math.min(Math.floor(this.stepsLeft), 2 ** 31);
    const values = wanted.map((name) => `(eval ${name} :completion true)(echo ";")`).join('');
    const text = evaluate(
      `${opening}(get-info :rlimit)(set-option :rlimit ${limit})(check-sat)(set-option :rlimit 0)(get-info :rlimit)${values}(pop)`,
    );
    const [, from, answer, to, rest = ''] =
      /^\(:rlimit (\d+)\)\s*(sat|unsat|unknown)\s*\(:rlimit (\d+)\)(.*)$/s.exec(text ?? '') ?? [];
    this.stepsLeft = answer === undefined ? 0 : this.stepsLeft - (Number(to) - Number(from));
    if (answer === 'sat') return rest.split(';').slice(0, wanted.length).map(numberIn);
    return answer === 'unsat' ? 'impossible' : 'unknown';
  }
}
