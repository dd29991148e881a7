// What a later version of a ruleset can take over from this one, and what that depends on.
import { createHash } from 'node:crypto';
import type { Recording } from '../../common/diagnostics.js';
import type { Fields } from '../../common/reader.js';
import { mapInSteps, type Steps } from '../../common/steps.js';
import type { Rule } from '../program.js';
import type { Template, Templates } from '../template.js';
import type { HierarchyFiles } from './functions.js';
import type { Filings } from './indexes.js';
import type { RulesetScope } from './scope.js';

/** Something that the earlier parts rest on has changed, so all must be compiled afresh. */
export class Outdated extends Error {}

export interface CompiledFile {
  readonly rules: readonly Rule[];
  /** Those that its rules look through, in order of first use. */
  readonly windows: readonly Template[];
  readonly reported: Recording;
}

/** Versions that are in use share all of this, so none of it may be changed. */
export interface Parts {
  /** Equal in two versions if the text of a rule means the same in both. */
  readonly basis: string;
  readonly templates: Templates;
  readonly tables: Templates;
  /** By path. */
  readonly files: ReadonlyMap<string, CompiledFile>;
  readonly triggerFilings: Filings;
  readonly watcherFilings: Filings;
}

interface Sources extends Pick<RulesetScope, 'usesSignatures' | 'isFragment'> {
  readonly hierarchyFiles: HierarchyFiles;
  readonly referredHash: string;
}

interface Declarations extends Pick<RulesetScope, 'templates' | 'functionsDoubts'> {
  readonly hasPolicy: boolean;
}

const SHARED_KEYS = ['templates', 'functions', 'focus_order', 'uses'];

/** Covers all that compiling a rule can see beyond its own file. Positions count, since messages give them. */
export function* basisOf(
  files: readonly Fields[],
  { hierarchyFiles, referredHash, usesSignatures, isFragment }: Sources,
  { templates, functionsDoubts, hasPolicy }: Declarations,
): Steps<string> {
  const hash = createHash('sha256');
  for (const file of files) {
    for (const key of SHARED_KEYS) {
      const node = file.get(key);
      if (node === undefined) continue;
      yield* mapInSteps(node.kind === 'list' ? node.items : [node], (item) => hash.update(JSON.stringify([key, item])));
    }
  }
  const doubts = [functionsDoubts, ...[...templates.values()].map((template) => template.doubts)];
  const hierarchies = [...hierarchyFiles.values()].map(({ file }) => file);
  const rest = [doubts, hierarchies, referredHash, usesSignatures.all, isFragment, hasPolicy];
  return hash.update(JSON.stringify(rest)).digest('hex');
}
