// Keeps decisions in Postgres: a session's in its own commit, and stateless ones in batches after their replies.

import type { Logger } from 'pino';
import { messageOf } from '../common/errors.js';
import type { Ruleset } from '../ruleset/load.js';
import { type Storage, toStored } from '../store/database.js';
import { type DecisionRow, deleteDecisionsBefore, insertDecisions, packed } from '../store/decisions.js';
import type { Author } from '../store/history.js';
import { keepVersion } from '../store/versions.js';
import type { Decision, Question } from '../wire/evaluate.js';
import { Mask } from './mask.js';
import { unseenIn } from './unseen.js';

export interface LogSettings {
  readonly days: number;
  readonly masked: readonly string[];
}

export interface Decided {
  readonly by: Author;
  readonly name: string;
  readonly ruleset: Ruleset;
  readonly clock: number;
  /** For a model in a session, with all its inputs so far. */
  readonly question: Question;
  readonly sessionId?: string;
  readonly decision: Decision;
  readonly isDryRun: boolean;
}

const DAY = 86_400;
const FLUSH_MS = 100;
const BATCH_BYTES = 1024 * 1024;
const MOST_WAITING_BYTES = 64 * 1024 * 1024;
const RENEW_SECONDS = 3600;

/** `reply` is the decision as it was sent. */
export function rowOf(
  settings: Pick<LogSettings, 'masked'>,
  { by, name, ruleset, clock, question, sessionId, decision }: Decided,
  reply: string,
): DecisionRow {
  const { facts, inputs, outputs, refresh, service, ask, reasons, as_of } = question;
  const { program } = ruleset;
  const isFromMemory = program.kind === 'rules' && decision.session_created === false;
  const mask = settings.masked.length === 0 ? undefined : new Mask(settings.masked);
  const hidden = mask && {
    facts: facts?.map(({ template, data }) => ({ template, data: mask.fields(data, template) })),
    inputs: mask.fields(inputs),
  };
  const untraced = decision.trace ? { ...decision, trace: undefined } : decision;
  const kept =
    mask?.reply(
      untraced,
      program.kind === 'model' ? program.decision?.name : undefined,
      isFromMemory ? 'all' : unseenIn(ruleset, settings.masked),
    ) ?? untraced;
  return {
    clock,
    tenant: toStored(by.tenant),
    caller: toStored(by.name),
    ruleset: toStored(name),
    version: ruleset.version,
    session_id: sessionId === undefined ? null : toStored(sessionId),
    decision: kept.decision === null ? null : toStored(kept.decision),
    obstacle: isFromMemory ? 'session_facts' : mask?.hasHidden ? 'masked' : null,
    request: JSON.stringify({ facts, inputs, outputs, refresh, service, ask, reasons, as_of, ...hidden }),
    reply: kept === decision ? reply : JSON.stringify(kept),
  };
}

export class DecisionLog {
  readonly counts = { logged: 0, lost: 0 };
  private waiting: string[] = [];
  private waitingBytes = 0;
  private timer: NodeJS.Timeout | undefined = undefined;
  private writing: Promise<void> = Promise.resolve();
  /** When each version was last marked as needed by the log. */
  private readonly keptAt = new Map<Ruleset, number>();
  private readonly unkept = new Set<Ruleset>();

  constructor(
    private readonly database: Storage,
    private readonly settings: LogSettings,
    private readonly log: Pick<Logger, 'warn'>,
  ) {
    // The server that comes back may have lost the marks.
    database.onConnectionLost(() => {
      for (const ruleset of this.keptAt.keys()) this.unkept.add(ruleset);
      if (this.unkept.size > 0) this.schedule();
    });
  }

  /** Keeps the version's files for as long as its entries. */
  keep(ruleset: Ruleset, clock = Date.now() / 1000): void {
    if (clock - (this.keptAt.get(ruleset) ?? 0) <= RENEW_SECONDS) return;
    this.keptAt.set(ruleset, clock);
    this.unkept.add(ruleset);
    this.schedule();
  }

  rowOf(decided: Decided, reply: string): DecisionRow {
    this.keep(decided.ruleset, decided.clock);
    return rowOf(this.settings, decided, reply);
  }

  add(row: DecisionRow): void {
    if (this.waitingBytes > MOST_WAITING_BYTES) {
      this.counts.lost++;
      return;
    }
    const line = packed(row);
    this.waiting.push(line);
    this.waitingBytes += line.length;
    this.schedule();
  }

  private schedule(): void {
    this.timer ??= setTimeout(() => void this.flush(), FLUSH_MS);
  }

  /** Resolves once everything added so far is stored, or counted as lost. */
  flush(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.writing = this.writing.then(() => this.write());
    return this.writing;
  }

  /** A failed batch is not sent again, since it may have been stored. */
  private async write(): Promise<void> {
    const [lines, bytes, rulesets] = [this.waiting, this.waitingBytes, [...this.unkept]];
    const size = Math.max(Math.floor((lines.length * BATCH_BYTES) / (bytes + 1)), 1);
    this.waiting = [];
    this.unkept.clear();
    try {
      for (const ruleset of rulesets)
        await keepVersion(this.database, ruleset, this.settings.days * DAY + 2 * RENEW_SECONDS);
      while (lines.length > 0) {
        await insertDecisions(this.database, lines.slice(0, size));
        this.counts.logged += lines.splice(0, size).length;
      }
    } catch (error) {
      for (const ruleset of rulesets) this.unkept.add(ruleset);
      this.counts.lost += lines.length;
      if (lines.length > 0)
        this.log.warn({ decisions: lines.length, cause: messageOf(error) }, 'decisions could not be logged');
    } finally {
      this.waitingBytes -= bytes;
    }
  }

  sweep(): Promise<void> {
    for (const [ruleset, at] of this.keptAt) if (Date.now() / 1000 - at > RENEW_SECONDS) this.keptAt.delete(ruleset);
    return deleteDecisionsBefore(this.database, Date.now() / 1000 - this.settings.days * DAY);
  }
}
