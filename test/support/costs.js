// Judges whether work is paid for, by the processor time that it takes for each step charged.
import { runAt } from './rulesets.js';

/** A step stands for some 25 ns. What is quadratic, or reads a long input for nothing, is far beyond this. */
const MOST_MS_PER_STEP = 0.0006;
/** For compiling and collecting garbage. */
const SLACK_MS = 15;
const FEWEST_STEPS = 3000;
/** A tenth of the default, so that what ends in a refusal ends soon. */
const BUDGET = 1_000_000;
const ATTEMPTS = 3;

export function processorMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

function overrun(work, attempt) {
  const run = runAt(undefined, { work: BUDGET });
  const start = processorMs();
  for (let calls = 1, isRefused = false; ; calls *= 4) {
    try {
      for (let call = 0; call < calls && run.limits.work - run.work < FEWEST_STEPS; call++) {
        // As a loop around it would.
        run.spend(2);
        work(run, attempt);
      }
    } catch (error) {
      if (error.name !== 'RulewellError') throw error;
      isRefused = true;
    }
    const [ms, steps] = [processorMs() - start, run.limits.work - Math.max(run.work, 0)];
    if (ms > SLACK_MS + steps * MOST_MS_PER_STEP) return `${Math.round(ms)} ms for ${steps} steps`;
    if (isRefused || steps >= FEWEST_STEPS) return undefined;
  }
}

/** Calls `work(run, attempt)` until it has been charged enough to judge. Says what is wrong, if each attempt is slow. */
export function unpaid(work) {
  let problem;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    problem = overrun(work, attempt);
    if (problem === undefined) break;
  }
  return problem;
}
