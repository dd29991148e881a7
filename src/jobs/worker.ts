// Does tasks on a thread, loading each ruleset there from its files.

import { LRUCache } from 'lru-cache';
import type { Limits } from '../common/limits.js';
import { serveJob, yieldToEventLoop } from '../common/threads.js';
import { decide } from '../decide/decide.js';
import { Run } from '../expression/run.js';
import {
  failureOf,
  type Load,
  loadFromMemory,
  type Ruleset,
  type RulesetFiles,
  received,
  versionOf,
} from '../ruleset/load.js';
import type { ExplainQuery } from '../wire/analysis.js';
import { filledIn } from '../wire/bulk.js';
import type { Question } from '../wire/evaluate.js';
import { serialise } from '../wire/json.js';
import { appraise } from './appraise.js';
import { compareVersions, type Logged, replay } from './compare-versions.js';
import { outline } from './outline.js';
import { runSimulation } from './simulation.js';
import { check, completeInputs, diagnose, explanationPage, test } from './tasks.js';

const loads = new LRUCache<string, Load>({ max: 4 });

async function loadHere(files: RulesetFiles, limits: Limits): Promise<Load> {
  const source = received(files);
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
  appraise: (run: Run, load: Load, _request: undefined) => appraise(run, load),
  explain: onRuleset((_run, { program }, page: Omit<ExplainQuery, 'ruleset'>) => explanationPage(program, page)),
  outline,
  try: onRuleset((run, ruleset, question: Question) => decide(run, ruleset, question)),
  diagnose: onRuleset(diagnose),
  test: onRuleset(test),
  compareVersions: onRuleset(async (run, candidate, current: RulesetFiles) =>
    compareVersions(run, candidate, loaded(await loadHere(current, run.limits))),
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
  /** For a bulky request, whose `request` is only an outline. */
  readonly bytes: Uint8Array | undefined;
  /** Whether the reply is wanted as JSON text, which crosses back far faster. */
  readonly asText: boolean;
  readonly now: number;
  readonly limits: Limits;
}

yieldToEventLoop();

serveJob(async ({ task, source, request, bytes, asText, now, limits }: Job) => {
  const reply = await TASKS[task](
    new Run(now, limits),
    await loadHere(source, limits),
    filledIn(request, bytes) as never,
    received(source),
  );
  return asText ? serialise(reply, limits) : reply;
});
