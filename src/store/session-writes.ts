// The two writes that requests make, each for many sessions in one statement. Migration 005 has their SQL.

import { randomInt } from 'node:crypto';
import { present } from '../common/errors.js';
import { bucketOf } from './buckets.js';
import { type Queries, toStored } from './database.js';
import type { DecisionRow } from './decisions.js';

/** Of journal entries and snapshots. A change that older code would misread needs a new number. */
export const FORMAT = 2;

/** What format 2 added: renewed facts, kept doubts, matches on the clock, and matches that owe only their verdict. */
const BEYOND_FIRST_FORMAT = /"(?:renewed|doubts|inherited)":|"verdict"/;

/** The oldest that holds these effects, so that a replica of an older version can go on with as many sessions as it may. */
export function formatOf(effects: string): number {
  return BEYOND_FIRST_FORMAT.test(effects) ? FORMAT : 1;
}

export interface Receipt {
  readonly key: string;
  readonly requestHash: string;
}

export interface Write {
  /** As `scoped` gives it. */
  readonly id: string;
  /** Undefined if the request changed nothing, and only needs to know that it saw the latest state. */
  readonly effects: string | undefined;
  /** The write fails if a reply is already kept under this key. */
  readonly receipt: Receipt | undefined;
  /** Kept under the receipt's key. Needs `effects`, so that a repeat on another replica collides. */
  readonly reply: string | undefined;
  /** For the decision log, in the same commit. */
  readonly logged?: DecisionRow | undefined;
}

export interface Append extends Write {
  /** These two say which state of the session the write follows. */
  readonly stamp: number;
  readonly head: number;
  readonly renews: boolean;
}

export interface Creation extends Write {
  readonly ruleset: string;
  readonly version: string;
}

export function sizeOfWrite({ effects, reply }: Write): number {
  return (effects?.length ?? 0) + (reply?.length ?? 0);
}

/** The session's stamp after each write that was made, and undefined for each that did not find what it expected. */
export type Written = number | undefined;

export interface WriteOptions {
  /** Of a session, in seconds. */
  readonly lifetime: number;
  readonly isDistributed?: boolean;
}

const STAMPS = 2 ** 48 - 1;

interface Row {
  readonly id: string;
  readonly bucket: number;
  readonly stamp: number;
  readonly version: string | undefined;
  readonly idempotency_key: string | undefined;
  readonly logged: DecisionRow | undefined;
  readonly [column: string]: unknown;
}

function rowOf(write: Append | Creation): Row {
  const { id, effects, receipt, reply, logged } = write;
  const [append, creation] = 'stamp' in write ? [write, undefined] : [undefined, write];
  return {
    id,
    bucket: bucketOf(id),
    ruleset: creation && toStored(creation.ruleset),
    version: creation?.version,
    head: (append?.head ?? 0) + (effects === undefined ? 0 : 1),
    follows: append?.stamp,
    stamp: append && effects === undefined ? append.stamp : randomInt(STAMPS),
    renews: append?.renews,
    format: effects && formatOf(effects),
    effects,
    idempotency_key: receipt && toStored(receipt.key),
    request_hash: receipt?.requestHash,
    reply,
    logged,
  };
}

/** `rows` are in order of their buckets. */
function byBucket(rows: readonly Row[]): Row[][] {
  const groups: Row[][] = [];
  for (const row of rows) {
    const last = groups.at(-1);
    if (last?.[0]?.bucket === row.bucket) last.push(row);
    else groups.push([row]);
  }
  return groups;
}

/** A creation may wait for another replica's write, so one batch holds creations or appends, and never both. */
export async function writeAll(
  home: Queries,
  { lifetime, isDistributed }: WriteOptions,
  writes: readonly (Append | Creation)[],
): Promise<Written[]> {
  const rows = writes.map(rowOf);
  // One order keeps two replicas from deadlocking.
  const ordered = [...rows].sort((a, b) => a.bucket - b.bucket || (a.id < b.id ? -1 : 1));
  const groups = (isDistributed ? byBucket(ordered) : [ordered]).map((group) => ({
    buckets: [...new Set(group.map(({ bucket }) => bucket))],
    logged: group.filter(({ logged }) => logged).length,
    has_keys: group.some(({ idempotency_key }) => idempotency_key !== undefined),
    writes: group,
  }));
  const text = JSON.stringify(groups);
  const versions = [...new Set(rows.flatMap(({ version }) => version ?? []))];
  const [result] = await home.query<{ made: string[] }>(
    'SELECT to_json(rulewell_write($1, $2, $3)) AS made',
    [lifetime, versions.length > 0 ? versions : null, text],
    text.length,
  );
  const made = new Set(present(result).made);
  return rows.map(({ id, stamp }) => (made.has(id) ? stamp : undefined));
}
