// What can be said of a draft without its sources: its faults, its tests, its quotes, and the tests that it still needs.
import { explain } from '../analysis/explain.js';
import type { JsonObject } from '../common/json.js';
import type { Position } from '../common/position.js';
import { describeDeclared } from '../expression/declared/describe.js';
import type { Run } from '../expression/run.js';
import type { Load, Ruleset } from '../ruleset/load.js';
import type { CheckReply, TestReply } from '../wire/analysis.js';
import type { Fields } from '../wire/authoring.js';
import { suggestedFor } from './suggestions.js';
import { check, test } from './tasks.js';

export interface Appraisal {
  readonly diagnostics: CheckReply['diagnostics'];
  /** The rest is absent if it does not load. */
  readonly tests?: TestReply;
  /** Each criterion, case and rule. */
  readonly parts?: readonly (Position & { readonly id: string; readonly quote: string | undefined })[];
  readonly fields?: Fields;
  readonly suggested?: JsonObject[];
  /** What those leave out, in words. */
  readonly unsuggested?: string[];
}

const QUOTED_KINDS = ['criterion', 'case', 'rule'];

function fieldsOf({ program }: Ruleset): Fields {
  if (program.kind === 'model')
    return Object.fromEntries(program.inputs.map(({ name, declared }) => [name, describeDeclared(declared)]));
  const slots = [...program.templates.values()].flatMap(({ name, listing }) =>
    (listing.slots as JsonObject[]).map((slot) => [`${name}.${slot.name}`, slot]),
  );
  return Object.fromEntries(slots);
}

export function appraise(run: Run, load: Load): Appraisal {
  const { diagnostics } = check(run, load);
  const { ruleset } = load;
  if (ruleset === undefined) return { diagnostics };
  const tests = test(run, ruleset);
  const parts = [...new Set([ruleset.program, ...ruleset.used.values()])]
    .flatMap(explain)
    .flatMap(({ id, kind, quote, file, line }) =>
      QUOTED_KINDS.includes(kind) ? { id, quote, file, line, column: 1 } : [],
    );
  return { diagnostics, tests, parts, fields: fieldsOf(ruleset), ...suggestedFor(run, ruleset, tests) };
}
