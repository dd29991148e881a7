// The rulesets on disk, compiled once and kept in step with their files.

import { basename } from 'node:path/posix';
import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import { type Diagnostic, describeDiagnostic } from '../common/diagnostics.js';
import { hasCode } from '../common/errors.js';
import type { Limits } from '../common/limits.js';
import { compareText } from '../common/text.js';
import { fileOf } from '../formats/sheets/file-names.js';
import { Discovery } from './discover.js';
import { type DiskSource, locateOnDisk } from './files/disk.js';
import { normalPath, realPathOf } from './files/jail.js';
import { errorsOf, failureOf, type Load, type Ruleset, type RulesetFiles } from './load.js';
import { type Kept, reloadRuleset } from './reload.js';
import { suggestRuleset } from './suggest.js';

/** Under steady use, files are looked at in the background this often. */
const RECHECK_MS = 200;
/** After a pause this long a request waits for the look, so that edit-then-curl sees the edit. */
const STALE_MS = 400;
export const MOST_NAMES = 10_000;
const MOST_ATTEMPTS = 3;
const NOTHING: Load = { ruleset: undefined, diagnostics: [] };

export interface CatalogEntry {
  readonly name: string;
  /** The last version that loaded. */
  serving: Ruleset | undefined;
  loadedAt: Date | undefined;
  /** What the files hold now. */
  latest: Load;
}

/** What one reading of a ruleset's files gave. A ruleset that is not there has no good version, and is not failing. */
export interface Finding {
  readonly name: string;
  readonly good: (RulesetFiles & Pick<Ruleset, 'version'>) | undefined;
  readonly isFailing: boolean;
  /** On the machine's own clock, which all its processes share and which never goes back. */
  readonly readAt: bigint;
}

/** The other workers of a service, which each have a catalog of the same root. */
export interface OtherCatalogs {
  /** Resolves once none will answer from earlier files. For files that fail, gives the last version that any loaded. */
  tell(finding: Finding): Promise<Ruleset | undefined>;
}

interface Watched extends CatalogEntry {
  source: DiskSource | undefined;
  /** From the last version that loaded here, to speed the next. */
  kept: Kept | undefined;
  checkedAt: number;
  check: Promise<void> | undefined;
  /** Whether requests may use `serving` while the check runs. */
  isCheckInBackground: boolean;
  /** Whether another worker has seen a change since the last look began. */
  isBehind: boolean;
}

export class Catalog {
  private readonly watched = new LRUCache<string, Watched>({ max: MOST_NAMES });
  private readonly realNames = new LRUCache<string, string>({ max: MOST_NAMES, ttl: RECHECK_MS });
  private readonly discovery: Discovery;

  constructor(
    private readonly root: string,
    private readonly limits: Limits,
    private readonly log: Pick<Logger, 'info' | 'warn' | 'error'>,
    private readonly others?: OtherCatalogs,
  ) {
    this.discovery = new Discovery(root, limits);
  }

  /** The ruleset, if it can be had without waiting. */
  ready(name: string): Ruleset | undefined {
    const entry = this.watched.get(name);
    if (entry === undefined || entry.isBehind) return undefined;
    if (entry.check) return entry.isCheckInBackground ? entry.serving : undefined;
    const age = performance.now() - entry.checkedAt;
    if (age > STALE_MS) return undefined;
    if (age > RECHECK_MS) {
      // A name that has become invalid is forgotten, and the next request hears why.
      this.check(entry, true).catch(() => undefined);
    }
    return entry.serving;
  }

  async get(name: string): Promise<Ruleset> {
    const ready = this.ready(normalPath(name));
    if (ready) return ready;
    const { serving, latest } = await this.inspect(name);
    if (serving) return serving;
    throw failureOf(name, latest);
  }

  /** For a name that was not found: the end of the message. */
  suggest(name: string, others: readonly string[]): Promise<string> {
    return suggestRuleset(this.root, name, others);
  }

  knownRealNameOf(name: string): string | undefined {
    return this.realNames.get(name);
  }

  /** Where a name leads once links are followed; or itself, if that is nowhere. */
  async realNameOf(name: string): Promise<string> {
    const known = this.realNames.get(name);
    if (known !== undefined) return known;
    const [file, sheet] = [fileOf(name), name.slice(fileOf(name).length)];
    const real = (await realPathOf(this.root, name)) ?? (await realPathOf(this.root, file))?.concat(sheet) ?? name;
    this.realNames.set(name, real);
    return real;
  }

  /** The folder of a ruleset on disk. */
  async folderOf(name: string): Promise<DiskSource | undefined> {
    return (await locateOnDisk(this.root, normalPath(name)))?.source;
  }

  /** Looks at the files now. */
  async inspect(given: string): Promise<CatalogEntry> {
    const name = normalPath(given);
    const entry = this.watched.get(name) ?? unloaded(name);
    this.watched.set(name, entry);
    // A look that is under way may have begun too early.
    const isEarly = entry.isBehind && entry.check !== undefined;
    await (entry.check ?? this.check(entry, false));
    return isEarly ? this.inspect(name) : entry;
  }

  /** Has the next request for this name wait for a look at its files. */
  doubt(name: string): void {
    const entry = this.watched.peek(name);
    if (entry) entry.isBehind = true;
  }

  /** Everything under the root, and any other name that requests have used. */
  async list(): Promise<CatalogEntry[]> {
    const entries: CatalogEntry[] = [];
    for (const name of [...new Set([...(await this.discovery.names()), ...this.watched.keys()])].sort(compareText)) {
      try {
        const entry = await this.inspect(name);
        if (exists(entry)) entries.push(entry);
      } catch (error) {
        if (!hasCode(error, 'invalid_ruleset_path')) throw error;
      }
    }
    return entries;
  }

  /** What is being served, without touching the disk. */
  loaded(): CatalogEntry[] {
    return [...this.watched.values()].filter((entry) => exists(entry));
  }

  private check(entry: Watched, isInBackground: boolean): Promise<void> {
    entry.isCheckInBackground = isInBackground;
    entry.isBehind = false;
    entry.check = this.refresh(entry)
      .catch((error: unknown) => {
        if (hasCode(error, 'invalid_ruleset_path')) this.watched.delete(entry.name);
        throw error;
      })
      .finally(() => {
        entry.check = undefined;
        entry.checkedAt = performance.now();
        if (!exists(entry)) this.watched.delete(entry.name);
      });
    return entry.check;
  }

  private async refresh(entry: Watched): Promise<void> {
    if (entry.source && !(await entry.source.hasChanged())) return;
    // Files that change while they are read may be a mix of two versions.
    for (let attempt = 1; ; attempt++) {
      const readAt = process.hrtime.bigint();
      const found = await locateOnDisk(this.root, entry.name);
      const { load, kept } = found
        ? await reloadRuleset(found.source, found.entry, this.limits, { isRoot: entry.name === '' }, entry.kept)
        : { load: NOTHING, kept: undefined };
      entry.kept = kept;
      if (attempt < MOST_ATTEMPTS && (await found?.source.hasChanged())) continue;
      if (this.others) await this.compare(entry, this.others, findingOf(entry.name, load, readAt));
      entry.source = found?.source;
      return this.adopt(entry, load);
    }
  }

  /** This worker may have missed the last good version, or have been started after it. */
  private async compare(entry: Watched, others: OtherCatalogs, finding: Finding): Promise<void> {
    const lastGood = await others.tell(finding);
    if (!finding.isFailing || lastGood?.version === entry.serving?.version) return;
    entry.serving = lastGood;
    entry.loadedAt = lastGood && new Date();
  }

  private adopt(entry: Watched, load: Load): void {
    const { ruleset } = load;
    const errors = errorsOf(load).map(describeDiagnostic);
    entry.latest = load;
    const staleness =
      errors[0] && `the ruleset's files have been edited and do not load, so an earlier version answered: ${errors[0]}`;
    if (entry.serving && entry.serving.staleness !== staleness) entry.serving = { ...entry.serving, staleness };
    if (errors.length > 0) {
      const outcome = entry.serving ? 'its last good version keeps serving' : 'it cannot be used';
      const facts = { ruleset: entry.name, serving: entry.serving?.version, errors: errors.slice(0, 20) };
      this.log.warn(facts, `a ruleset does not load; ${outcome}`);
    } else if (ruleset?.version !== entry.serving?.version) {
      entry.serving = ruleset;
      entry.loadedAt = new Date();
      const facts = { ruleset: entry.name, version: ruleset?.version, warnings: load.diagnostics.length };
      this.log.info(facts, ruleset ? 'loaded a ruleset' : 'a ruleset was removed');
    }
  }
}

function exists({ name, latest }: Pick<CatalogEntry, 'name' | 'latest'>): boolean {
  // A request can make up any number of sheets for a workbook, and they are not broken rulesets.
  const isNoSheet = ({ code, file }: Diagnostic): boolean =>
    code === 'unknown_name' && file === basename(fileOf(name)) && fileOf(name) !== name;
  return latest.ruleset !== undefined || errorsOf(latest).some((error) => !isNoSheet(error));
}

function findingOf(name: string, latest: Load, readAt: bigint): Finding {
  const { ruleset } = latest;
  const good = ruleset && { version: ruleset.version, entry: ruleset.entry, files: ruleset.files };
  return { name, good, isFailing: good === undefined && exists({ name, latest }), readAt };
}

function unloaded(name: string): Watched {
  const state = { source: undefined, checkedAt: 0, check: undefined, isCheckInBackground: false, isBehind: false };
  return { name, serving: undefined, loadedAt: undefined, latest: NOTHING, kept: undefined, ...state };
}
