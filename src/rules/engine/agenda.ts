// Every match that a working memory keeps, and what the open transaction did to them.
import type { Fact, Rule } from '../program.js';
import type { Activation, MatchState } from './activation.js';
import type { FiredMatches } from './fired-matches.js';
import { MatchQueue } from './match-queue.js';

const SLACK = 256;
const SCANNED_FROM = 4;
const MOST_SCANS = 3;

function hashOf(rule: Rule, facts: readonly Pick<Fact, 'id'>[]): number {
  let hash = rule.order;
  for (const { id } of facts) hash = (Math.imul(hash ^ id, 0x9e3779b1) + (hash >>> 15)) | 0;
  return hash & 0x3fffffff;
}

function isMatchOf(match: Activation, rule: Rule, facts: readonly Pick<Fact, 'id'>[]): boolean {
  return match.rule === rule && match.facts.every(({ id }, at) => id === facts[at]?.id);
}

export class Agenda {
  /** Since the last commit. */
  made: Activation[] = [];
  /** The stored matches that the open transaction has touched, as they were. */
  before: Map<Activation, MatchState> | undefined = undefined;
  /** The last `firedAt`. */
  clock = 0;
  private queues: (MatchQueue | undefined)[] = [];
  /** Waiting to fire, and not yet in a queue. */
  private arrivals: Activation[] = [];
  /** The stored matches, and the first `indexed` of those made since. Most requests never need it. */
  private index: Map<number, Activation[]> | undefined = undefined;
  private indexed = 0;
  private scans = 0;
  private stored: Activation[] = [];
  private sweepAt = SLACK;
  /** At most this many dead matches have been left behind since the last sweep. */
  private litter = 0;

  constructor(readonly standing: FiredMatches | undefined) {}

  /** The matches made since the last was taken to fire. */
  get newcomers(): readonly Activation[] {
    return this.arrivals;
  }

  /** Counts dead matches too, until they are swept. */
  get mostKept(): number {
    return this.stored.length + this.made.length;
  }

  add(match: Activation): void {
    this.made.push(match);
    this.standing?.link(match);
    if (match.owes !== 'nothing') this.arrivals.push(match);
  }

  private admitArrivals(): void {
    if (this.arrivals.length === 0) return;
    for (const match of this.arrivals) {
      const queue = this.queues[match.rule.agenda] ?? new MatchQueue();
      this.queues[match.rule.agenda] = queue;
      queue.push(match);
    }
    this.arrivals = [];
  }

  private file(index: Map<number, Activation[]>, match: Activation): void {
    const hash = hashOf(match.rule, match.facts);
    const twins = index.get(hash);
    // A match that was cancelled and made again many times must not leave a long list behind.
    index.set(
      hash,
      twins
        ? [...twins.filter((twin) => !twin.isDropped || (twin.isStored && this.before?.has(twin))), match]
        : [match],
    );
  }

  private openIndex(): Map<number, Activation[]> {
    if (this.index === undefined) {
      this.index = new Map();
      for (const match of this.stored) this.file(this.index, match);
    }
    return this.index;
  }

  fileAll(): void {
    const index = this.openIndex();
    this.scans = 0;
    for (; this.indexed < this.made.length; this.indexed++) {
      const match = this.made[this.indexed] as Activation;
      if (match.isAlive) this.file(index, match);
    }
  }

  /** One that was waiting to fire at the last `fileAll`, even if it has lost a fact since. */
  findWaiting(rule: Rule, facts: readonly Fact[], except: ReadonlySet<Activation>): Activation | undefined {
    const isIt = (match: Activation): boolean =>
      isMatchOf(match, rule, facts) && match.owes !== 'nothing' && !match.isDropped && !except.has(match);
    return this.index?.get(hashOf(rule, facts))?.find(isIt);
  }

  find(rule: Rule, facts: readonly Pick<Fact, 'id'>[]): Activation | undefined {
    const index = this.openIndex();
    const isIt = (match: Activation): boolean => isMatchOf(match, rule, facts) && match.isAlive;
    // A burst of matches often dies at the next firing, so it is scanned a few times before it is worth filing.
    if (this.made.length - this.indexed > SCANNED_FROM && ++this.scans <= MOST_SCANS) {
      for (let at = this.made.length - 1; at >= this.indexed; at--)
        if (isIt(this.made[at] as Activation)) return this.made[at];
    } else this.fileAll();
    return index.get(hashOf(rule, facts))?.find(isIt);
  }

  private remember(match: Activation): void {
    if (!match.isStored || this.before?.has(match)) return;
    this.before ??= new Map();
    this.before.set(match, match.state);
  }

  change(match: Activation, state: Partial<MatchState>): void {
    const wasQueued = match.owes !== 'nothing';
    this.remember(match);
    this.standing?.unlink(match);
    Object.assign(match, state);
    this.standing?.link(match);
    if (!wasQueued && match.owes !== 'nothing') this.arrivals.push(match);
  }

  /** Gives fired matches this order of firing. */
  reorder(matches: readonly Activation[]): void {
    const first = matches.findIndex((match, index) => match.firedAt < (matches[index - 1]?.firedAt ?? 0));
    const moved = first < 0 ? [] : matches.slice(first);
    // Taking the latest out first, and then adding at the end, never shifts a long list.
    for (const match of moved.toSorted((a, b) => b.firedAt - a.firedAt)) this.change(match, { firedAt: 0 });
    for (const match of moved) this.change(match, { firedAt: ++this.clock });
  }

  /** The caller must settle what it owes. */
  takeNext(agenda: number): Activation | undefined {
    // A burst of matches often dies at its first firing, so it counts only after that.
    if (this.mostKept - this.arrivals.length > this.sweepAt) this.sweepIfLittered();
    this.admitArrivals();
    const queue = this.queues[agenda];
    for (let next = queue?.pop(); next !== undefined; next = queue?.pop()) {
      if (next.owes !== 'nothing' && (!next.isDropped || this.before?.has(next))) this.remember(next);
      if (next.isPending) return next;
    }
    return undefined;
  }

  alive(): Activation[] {
    return [...this.stored, ...this.made].filter((match) => match.isAlive);
  }

  commit(): void {
    for (const [position, match] of this.made.entries()) {
      if (!match.isAlive) continue;
      match.isStored = true;
      this.stored.push(match);
      if (this.index && position >= this.indexed) this.file(this.index, match);
    }
    this.close();
  }

  /** Call once the facts are back as they were. */
  rollback(): void {
    for (const match of this.made) this.change(match, { isDropped: true });
    for (const [match, state] of this.before ?? []) {
      this.change(match, { owes: 'nothing' });
      this.change(match, state);
    }
    this.close();
  }

  private close(): void {
    this.litter += this.made.length + (this.before?.size ?? 0);
    this.made = [];
    this.indexed = 0;
    this.before = undefined;
    if (this.litter <= this.stored.length / 2 + SLACK) return;
    this.stored = this.stored.filter((match) => match.isAlive);
    this.sweep();
  }

  /** Runs whenever the matches may have doubled, so dead ones cost a constant each and cannot pile up. */
  private sweepIfLittered(): void {
    const alive = this.made.filter((match) => match.isAlive);
    if (2 * alive.length > this.made.length) this.sweepAt = 2 * this.mostKept + SLACK;
    else {
      this.made = alive;
      this.sweep();
    }
  }

  private sweep(): void {
    // A stored match that is dead now may come back with a rollback, so it keeps its place until the commit.
    this.arrivals = this.stored.concat(this.made).filter(({ owes }) => owes !== 'nothing');
    this.queues = [];
    [this.index, this.indexed, this.litter] = [undefined, 0, 0];
    this.sweepAt = 2 * this.mostKept + SLACK;
  }
}
