// A simulation with the data files that its request names.

import { randomInt } from 'node:crypto';
import { Diagnostics, describeDiagnostic } from '../common/diagnostics.js';
import { invalidField } from '../common/errors.js';
import { isObject } from '../common/json.js';
import { type Limits, limitExceeded } from '../common/limits.js';
import { quote } from '../common/names.js';
import type { Run } from '../expression/run.js';
import { fileOf, SHEET_FILE } from '../formats/sheets/file-names.js';
import type { Sheet } from '../formats/sheets/sheet.js';
import { normalPath } from '../ruleset/files/jail.js';
import { placeholderKindOf } from '../ruleset/files/placeholders.js';
import { RulesetReader } from '../ruleset/files/reader.js';
import { type FileSource, memorySource } from '../ruleset/files/source.js';
import type { Ruleset } from '../ruleset/load.js';
import { simulate } from '../simulation/simulate.js';
import type { Simulated, Simulation } from '../wire/simulate.js';
import { modelOf } from './tasks.js';

export interface SimulationTask extends Simulation {
  /** By the name that the request gives it. */
  readonly data: ReadonlyMap<string, Uint8Array>;
}

function filesNamedIn(distributions: unknown): string[] {
  if (!isObject(distributions)) return [];
  return typeof distributions.file === 'string'
    ? [distributions.file]
    : Object.values(distributions).flatMap(filesNamedIn);
}

/** `folder` is the ruleset's own, for a file that its model does not itself refer to. */
export async function simulationTask(
  ruleset: Ruleset,
  request: Simulation,
  limits: Limits,
  folder: () => Promise<FileSource | undefined>,
): Promise<SimulationTask> {
  modelOf(ruleset);
  if ((request.samples ?? 0) > limits.samples) throw limitExceeded(limits, 'samples');
  const data = new Map<string, Uint8Array>();
  for (const name of new Set(filesNamedIn(request.distributions))) {
    const path = fileOf(normalPath(name));
    const held = placeholderKindOf(ruleset.files.get(path)) ? undefined : ruleset.files.get(path);
    const bytes = SHEET_FILE.test(path)
      ? (held ?? (await (await folder())?.read(path, limits.rulesetBytes)))
      : undefined;
    if (bytes === undefined)
      throw invalidField('distributions', `the ruleset has no .csv, .tsv, .xlsx, .xlsm or .ods file ${quote(name)}`);
    if ([bytes, ...data.values()].reduce((sum, { length }) => sum + length, 0) > limits.rulesetBytes)
      throw limitExceeded(limits, 'rulesetBytes');
    data.set(name, bytes);
  }
  return { ...request, data };
}

export async function runSimulation(
  run: Run,
  ruleset: Ruleset,
  task: SimulationTask,
  onProgress?: (share: number) => void,
): Promise<Simulated> {
  const diagnostics = new Diagnostics();
  const files = new RulesetReader(
    memorySource(new Map([...task.data].map(([name, bytes]) => [name, Buffer.from(bytes)]))),
    run.limits,
    diagnostics,
  );
  const sheets = new Map<string, Sheet>();
  for (const name of task.data.keys()) {
    const sheet = await files.sheet(name);
    if (sheet === undefined)
      throw invalidField('distributions', diagnostics.sorted().map(describeDiagnostic).join('; '));
    sheets.set(name, sheet);
    run.tell((sheet.notices ?? []).map(describeDiagnostic));
  }
  run.tell(ruleset.doubts);
  return simulate(run, modelOf(ruleset), { ...task, seed: task.seed ?? randomInt(2 ** 31) }, sheets, onProgress);
}
