// Does tasks on a thread, loading each ruleset there from its files.

import { getPriority, setPriority } from 'node:os';
import { LRUCache } from 'lru-cache';
import { explain } from '../../analysis/explain.js';
import type { Limits } from '../../common/limits.js';
import { serveJob } from '../../common/threads.js';
import { Run } from '../../expression/run.js';
import type { Question } from '../../wire/evaluate.js';
import { decide } from '../decide.js';
import { failureOf, type Load, loadFromMemory, type Ruleset, type RulesetFiles, versionOf } from '../load.js';
import { contrast, type Logged, replay } from './contrast.js';
import { runSimulation } from './simulation.js';
import { check, completeInputs, diagnose, test } from './tasks.js';

const loads = new LRUCache<string, Load>({ max: 4 });

async function loadHere({ entry, files }: RulesetFiles, limits: Limits): Promise<Load> {
  // A buffer crosses threads as plain bytes.
  const source = {
    entry,
    files: new Map(
      [...files].map(([path, bytes]) => [path, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)]),
    ),
  };
  const version = versionOf(source);
  const load = loads.get(version) ?? (await loadFromMemory(source, limits));
  loads.set(version, load);
  return load;
}

function loaded(load: Load): Ruleset {
  if (load.ruleset === undefined) throw failureOf('files', load, true);
  return load.ruleset;
}

function onRuleset<Request, Reply>(
  task: (run: Run, ruleset: Ruleset, request: Request) => Reply,
): (run: Run, load: Load, request: Request) => Reply {
  return (run, load, request) => task(run, loaded(load), request);
}

const TASKS = {
  check: (run: Run, load: Load, _request: undefined) => check(run, load),
  explain: onRuleset((_run, { program }, _request: undefined) => explain(program)),
  decide: onRuleset(({ limits }, ruleset, { question, clock }: { question: Question; clock: number }) =>
    decide(new Run(clock, limits), ruleset, question),
  ),
  diagnose: onRuleset(diagnose),
  test: onRuleset(test),
  contrast: onRuleset(async (run, candidate, current: RulesetFiles) =>
    contrast(run, candidate, loaded(await loadHere(current, run.limits))),
  ),
  replay: onRuleset(async (run, candidate, { current, logged }: { current: RulesetFiles; logged: Logged[] }) =>
    replay(run, candidate, loaded(await loadHere(current, run.limits)), logged),
  ),
  simulate: onRuleset(runSimulation),
  complete: onRuleset(completeInputs),
};

export type Tasks = typeof TASKS;

export interface Job {
  readonly task: keyof Tasks;
  readonly source: RulesetFiles;
  readonly request: unknown;
  readonly now: number;
  readonly limits: Limits;
}

const BACKGROUND_PRIORITY = 15;

// On Linux a priority is a thread's own, so requests come first when the cores are busy.
if (process.platform === 'linux') setPriority(Math.max(BACKGROUND_PRIORITY, getPriority()));

serveJob(async ({ task, source, request, now, limits }: Job) =>
  TASKS[task](new Run(now, limits), await loadHere(source, limits), request as never),
);
