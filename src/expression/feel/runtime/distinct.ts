// Finds the repeats in a list, comparing only the items whose hashes are equal.
import { getOrAdd } from '../../../common/collections.js';
import type { Run } from '../../run.js';
import { areZonesMixed, ordinal } from './calendar.js';
import { isSame } from './comparison.js';
import { FeelDateTime, FeelTime } from './temporal.js';
import { Context, Entity, isList, isTemporal, LONGEST_HASHED, Range, type Value } from './values.js';

/** So few are compared sooner than hashed. */
const FEW_ITEMS = 8;
const DEEPEST = 16;
const LARGE = 16;

const asDouble = new Float64Array(1);
const asWords = new Int32Array(asDouble.buffer);

function mixed(hash: number, more: number): number {
  const product = Math.imul(hash ^ more, 0x9e3779b1);
  return product ^ (product >>> 15);
}

function hashOfNumber(number: number): number {
  asDouble[0] = number + 0;
  return mixed(mixed(1, asWords[0] as number), asWords[1] as number);
}

class Hasher {
  /** Whether it met times that must be compared with each other, to be warned of or refused. */
  hasDoubtfulTimes = false;
  private firstTime: Value = null;
  /** A large part may be shared by every item. */
  private readonly known = new Map<Value, number>();

  constructor(
    private readonly run: Run,
    private readonly hashesTimes: boolean,
  ) {}

  hash(value: Value, depth = 0): number {
    if (typeof value === 'string') return this.ofText(value);
    this.run.spend(1);
    if (typeof value === 'number') return hashOfNumber(value);
    if (value instanceof FeelTime || value instanceof FeelDateTime) return this.ofTime(value);
    if (isTemporal(value)) return hashOfNumber(ordinal(value));
    if (depth === DEEPEST) return 0;
    if (value instanceof Entity) return Number(value.values[0]) | 0;
    if (value instanceof Range) return this.ofParts([value.start, value.end], depth);
    if (!isList(value) && !(value instanceof Context)) return Number(value === true);
    const hash = (): number => this.ofParts(value, depth);
    const isLarge = depth === 1 && (isList(value) ? value : value.keys).length > LARGE;
    return isLarge ? getOrAdd(this.known, value, hash) : hash();
  }

  private ofText(text: string): number {
    this.run.spendOnText(text.length);
    let hash = 2;
    for (let index = 0; index < text.length; index++) hash = mixed(hash, text.charCodeAt(index));
    return hash;
  }

  private ofTime(time: FeelTime | FeelDateTime): number {
    this.firstTime ??= time;
    this.hasDoubtfulTimes ||= areZonesMixed(this.firstTime, time) || (time instanceof FeelTime && time.zone !== null);
    return this.hashesTimes && !this.hasDoubtfulTimes ? hashOfNumber(ordinal(time)) : 0;
  }

  private ofParts(value: readonly Value[] | Context, depth: number): number {
    if (isList(value)) return value.reduce((hash: number, item) => mixed(hash, this.hash(item, depth + 1)), 3);
    // A sum, since the order of keys does not count.
    return value.keys.reduce(
      (hash, key, index) => (hash + mixed(this.ofText(key), this.hash(value.values[index] as Value, depth + 1))) | 0,
      4,
    );
  }
}

function hashesOf(run: Run, items: readonly Value[], hashesTimes = true): number[] {
  const hasher = new Hasher(run, hashesTimes);
  const hashes = items.map((item) => hasher.hash(item));
  return hashesTimes && hasher.hasDoubtfulTimes ? hashesOf(run, items, false) : hashes;
}

function suitsSet(item: Value): boolean {
  return typeof item === 'string' ? item.length <= LONGEST_HASHED : typeof item !== 'object' || item === null;
}

/** For each item, the position of the first that is the same. */
function firstPositions(run: Run, items: readonly Value[]): number[] {
  run.spend(items.length * 4);
  const others = items.filter((item) => !suitsSet(item));
  const hashes = others.length > FEW_ITEMS ? hashesOf(run, others) : [];
  const seen = new Map<Value, number>();
  const byHash = new Map<number | undefined, number[]>();
  let next = 0;
  return items.map((item, position) => {
    if (suitsSet(item)) return getOrAdd(seen, item, () => position);
    const alike = getOrAdd(byHash, hashes[next++], () => []);
    const first = alike.find((other) => isSame(run, item, items[other] as Value));
    if (first === undefined) alike.push(position);
    return first ?? position;
  });
}

export function distinct(run: Run, items: readonly Value[]): readonly Value[] {
  const firsts = firstPositions(run, items);
  return items.filter((_, position) => firsts[position] === position);
}

/** Those that come more than once, in the order of their first coming. */
export function duplicates(run: Run, items: readonly Value[]): readonly Value[] {
  const repeated = new Set(firstPositions(run, items).filter((first, position) => first !== position));
  return items.filter((_, position) => repeated.has(position));
}
