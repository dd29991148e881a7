// The operations on a ruleset on this machine, for the command line and the library.
//
// They end in the same functions as the service's. With no caller to keep waiting, they run in place.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import type { Limits } from '../common/limits.js';
import { decide, startRun } from '../decide/decide.js';
import { runSimulation, simulationTask } from '../jobs/simulation.js';
import * as tasks from '../jobs/tasks.js';
import type { Input } from '../model/model.js';
import { Discovery } from '../ruleset/discover.js';
import { failureOf, type Ruleset } from '../ruleset/load.js';
import { type LocalLoad, loadLocal } from '../ruleset/local.js';
import type { CheckReply, TestReply } from '../wire/analysis.js';
import type { Decision, Question } from '../wire/evaluate.js';
import type { Simulated, Simulation } from '../wire/simulate.js';

export { filesToSend } from '../ruleset/files/uploaded.js';
export type { Input };

/** A load, which may have failed. */
export interface Loaded extends LocalLoad {
  readonly limits: Limits;
}

export interface Opened extends Loaded {
  readonly ruleset: Ruleset;
}

export async function load(path: string, limits: Limits, root: string | undefined): Promise<Loaded> {
  return { ...(await loadLocal(path, limits, root)), limits };
}

/** Throws why it did not load. */
export function opened(loaded: Loaded): Opened {
  const { ruleset } = loaded;
  if (ruleset === undefined) throw failureOf(loaded.path, loaded);
  return { ...loaded, ruleset };
}

/** A folder that holds several rulesets stands for each of them. */
export async function rulesetsAt(path: string, limits: Limits): Promise<string[]> {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  const discovery = new Discovery(path, limits);
  const [first, second] = await discovery.mainNames();
  const isOne =
    first === undefined || (second === undefined && statSync(join(path, first)).isFile() && !first.includes('/'));
  return isOne ? [path] : (await discovery.names()).map((name) => join(path, name));
}

export function evaluate({ ruleset, limits }: Opened, question: Question): Decision {
  return decide(startRun(limits), ruleset, question);
}

/** Throws for a ruleset of rules. */
export function inputsOf({ ruleset }: Opened): ReadonlyMap<string, Input> {
  return tasks.modelOf(ruleset).inputsByName;
}

export function check(loaded: Loaded): CheckReply {
  return tasks.check(startRun(loaded.limits), loaded);
}

export function test({ ruleset, limits }: Opened): TestReply {
  return tasks.test(startRun(limits), ruleset);
}

export async function simulate(
  { ruleset, limits, source }: Opened,
  request: Simulation,
  onProgress: (share: number) => void,
): Promise<Simulated> {
  const task = await simulationTask(ruleset, request, limits, async () => source);
  return runSimulation(startRun(limits), ruleset, task, onProgress);
}
