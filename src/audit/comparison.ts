// What a candidate would change: in the current tests, in the logged decisions, and for any input at all.

import type { TaskPool } from '../jobs/pool.js';
import type { RulesetFiles } from '../ruleset/load.js';
import type { Storage } from '../store/database.js';
import { type DecisionFilter, readDecisions } from '../store/decisions.js';
import type { Comparison } from '../wire/publishing.js';

const PAGE = 1000;
const MOST_TRANSITIONS = 100;
const MOST_WARNINGS = 50;

export interface Comparing {
  readonly current: RulesetFiles;
  readonly candidate: RulesetFiles;
  readonly filter: DecisionFilter;
  readonly mostExamples: number;
  readonly abandoned: AbortSignal;
}

/** Reads the log a page at a time, so that memory does not grow with it. */
export async function compare(
  database: Storage,
  tasks: TaskPool,
  { current, candidate, filter, mostExamples, abandoned }: Comparing,
): Promise<Comparison> {
  const live = { entry: current.entry, files: current.files };
  const head = await tasks.run('compareVersions', candidate, live, abandoned);
  const warnings = new Set(head.warnings);
  const decisions: Comparison['decisions'] = {
    total: 0,
    replayed: 0,
    changed: 0,
    outputs_changed: 0,
    already_changed: 0,
    not_replayed: {},
    transitions: [],
    examples: [],
    output_examples: [],
  };
  const { not_replayed, transitions, examples, output_examples } = decisions;
  for (
    let rows = await readDecisions(database, filter, PAGE);
    rows.length > 0;
    rows = await readDecisions(database, { ...filter, beforeId: rows.at(-1)?.id }, PAGE)
  ) {
    for (const { obstacle } of rows) if (obstacle !== null) not_replayed[obstacle] = (not_replayed[obstacle] ?? 0) + 1;
    const replayable = rows.filter(({ obstacle }) => obstacle === null);
    decisions.total += rows.length;
    decisions.replayed += replayable.length;
    const replayed = await tasks.run('replay', candidate, { current: live, logged: replayable }, abandoned);
    if (head.difference?.status === 'unknown') head.difference = replayed.difference ?? head.difference;
    for (const warning of replayed.warnings) if (warnings.size < MOST_WARNINGS) warnings.add(warning);
    for (const { kind, change } of replayed.changes) {
      decisions[kind]++;
      if (kind === 'outputs_changed' && output_examples.length < mostExamples) output_examples.push(change);
      if (kind !== 'changed') continue;
      if (examples.length < mostExamples) examples.push(change);
      const [from, to] = [change.before.decision ?? null, change.after.error ?? change.after.decision ?? null];
      const known = transitions.find((other) => other.from === from && other.to === to);
      if (known) known.count++;
      else if (from !== to && transitions.length < MOST_TRANSITIONS) transitions.push({ from, to, count: 1 });
    }
  }
  return { ...head, decisions, ...(warnings.size > 0 && { warnings: [...warnings] }) };
}
