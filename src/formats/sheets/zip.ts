// The files in a zip archive, each unpacked a little at a time.
import { Inflate } from 'fflate';
import type { Steps } from '../../common/steps.js';

const [END, END_64_LOCATOR, ENTRY] = [0x06054b50, 0x07064b50, 0x02014b50];
const END_BYTES = 22;
const LONGEST_COMMENT = 0xffff;
/** Stands where the true number is in a field of 64 bits. */
const SEE_64 = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];
/** It may unpack to a thousand times this. */
const PACKED_CHUNK = 2048;

export interface ZipEntry {
  readonly method: number;
  readonly size: number;
  readonly packedSize: number;
  readonly offset: number;
}

function directoryOf(bytes: Buffer): { start: number; count: number } {
  let end = bytes.length - END_BYTES;
  const earliest = Math.max(end - LONGEST_COMMENT, 0);
  while (end >= earliest && bytes.readUInt32LE(end) !== END) end--;
  if (end < earliest) throw new Error('invalid zip data');
  if (end < 20 || bytes.readUInt32LE(end - 20) !== END_64_LOCATOR)
    return { start: bytes.readUInt32LE(end + 16), count: bytes.readUInt16LE(end + 10) };
  const end64 = bytes.readUInt32LE(end - 12);
  return { start: bytes.readUInt32LE(end64 + 48), count: bytes.readUInt32LE(end64 + 32) };
}

function entryAt(bytes: Buffer, at: number, extras: Buffer): ZipEntry {
  let field = 0;
  while (field + 4 <= extras.length && extras.readUInt16LE(field) !== 1) field += 4 + extras.readUInt16LE(field + 2);
  let next = field + 4;
  const numberAt = (offset: number): number => {
    const short = bytes.readUInt32LE(at + offset);
    if (short !== SEE_64) return short;
    next += 8;
    return Number(extras.readBigUInt64LE(next - 8));
  };
  return { method: bytes.readUInt16LE(at + 10), size: numberAt(24), packedSize: numberAt(20), offset: numberAt(42) };
}

/** By path, in lower case. */
export function* entriesOf(bytes: Buffer): Steps<Map<string, ZipEntry>> {
  const entries = new Map<string, ZipEntry>();
  const { start, count } = directoryOf(bytes);
  for (let at = start, left = count; left > 0; left--) {
    if (bytes.readUInt32LE(at) !== ENTRY) throw new Error('invalid zip data');
    const nameEnd = at + 46 + bytes.readUInt16LE(at + 28);
    const extrasEnd = nameEnd + bytes.readUInt16LE(at + 30);
    entries.set(
      bytes.toString('utf8', at + 46, nameEnd).toLowerCase(),
      entryAt(bytes, at, bytes.subarray(nameEnd, extrasEnd)),
    );
    at = extrasEnd + bytes.readUInt16LE(at + 32);
    yield;
  }
  return entries;
}

/** Gives a piece, which may be empty, for each small part of the packed data. */
export function* unpack(bytes: Buffer, { method, packedSize, offset }: ZipEntry): Generator<Uint8Array, void> {
  if (method !== STORED && method !== DEFLATED) throw new Error(`unknown compression type ${method}`);
  const start = offset + 30 + bytes.readUInt16LE(offset + 26) + bytes.readUInt16LE(offset + 28);
  const packed = bytes.subarray(start, start + packedSize);
  const pieces: Uint8Array[] = [];
  const inflate = new Inflate((piece) => pieces.push(piece));
  for (let at = 0; at < packed.length; at += PACKED_CHUNK) {
    const chunk = packed.subarray(at, at + PACKED_CHUNK);
    if (method === DEFLATED) inflate.push(chunk, at + PACKED_CHUNK >= packed.length);
    else pieces.push(chunk);
    yield* pieces.length > 0 ? pieces.splice(0) : [new Uint8Array()];
  }
}
