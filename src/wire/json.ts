// Reads a request as JSON without ever changing a value, and writes a reply within its limit.

import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import { asBuffer } from '../common/collections.js';
import { pace } from '../common/deadline.js';
import { messageOf, RulewellError } from '../common/errors.js';
import { canonicalJson, losesDigits } from '../common/json.js';
import { type Limits, limitExceeded, settingOf } from '../common/limits.js';
import { quote } from '../common/names.js';

const [QUOTE, BACKSLASH, MINUS, ZERO, NINE] = [0x22, 0x5c, 0x2d, 0x30, 0x39];
const COMMA = 0x2c;
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];
/** A whole number this short is exact as a double. */
const SAFE_DIGITS = 15;

/** What writing a reply out costs. */
const STEPS_PER_ITEM = 4;
const BYTES_PER_STEP = 2;

function malformed(detail: string): RulewellError {
  return new RulewellError('validation_error', detail);
}

function isInNumber(byte: number | undefined): boolean {
  return (
    byte !== undefined &&
    ((byte >= ZERO && byte <= NINE) || byte === 0x2e || byte === MINUS || byte === 0x2b || (byte | 0x20) === 0x65)
  );
}

/** Returns the index of the number's last byte. */
function checkNumber(bytes: Buffer, start: number): number {
  let end = start;
  let hasExponent = false;
  for (; isInNumber(bytes[end]); end++) hasExponent ||= (bytes[end] as number) > NINE;
  if (hasExponent || end - start > SAFE_DIGITS) {
    const literal = bytes.toString('latin1', start, end);
    if (!Number.isNaN(Number(literal)) && losesDigits(literal)) {
      throw malformed(`the number ${quote(literal)} at byte ${start} cannot be held exactly; send it as text`);
    }
  }
  return end - 1;
}

/**
 * Finds what JSON.parse would accept but we must not: deep nesting, and numbers that it would round. False if it
 * stopped for having passed `mostValues`.
 */
function inspect(bytes: Buffer, limits: Limits, mostValues: number): boolean {
  let depth = 0;
  let values = 0;
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index] as number;
    if (byte === QUOTE) {
      for (index++; index < bytes.length && bytes[index] !== QUOTE; index++) if (bytes[index] === BACKSLASH) index++;
    } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
      if (++depth > limits.jsonDepth) throw limitExceeded(limits, 'jsonDepth');
      if (++values > mostValues) return false;
    } else if (byte === COMMA) {
      if (++values > mostValues) return false;
    } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) depth--;
    else if (byte >= ZERO && byte <= NINE) index = checkNumber(bytes, index);
  }
  return true;
}

/** Windows tools put a byte order mark first, and PowerShell writes UTF-16. */
function asUtf8(bytes: Buffer): Buffer {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return bytes.subarray(3);
  const isLittleEndian = bytes[0] === 0xff && bytes[1] === 0xfe;
  if (bytes.length % 2 === 1 || !(isLittleEndian || (bytes[0] === 0xfe && bytes[1] === 0xff))) return bytes;
  return Buffer.from((isLittleEndian ? bytes : Buffer.from(bytes).swap16()).toString('utf16le', 2));
}

/** What `parseJson` gives in the place of more than `mostValues`. */
export const TOO_MANY_VALUES: unique symbol = Symbol('too many values');

export function parseJson(body: Uint8Array, limits: Limits, mostValues = Number.POSITIVE_INFINITY): unknown {
  if (body.length === 0) return undefined;
  const bytes = asUtf8(asBuffer(body));
  if (!isUtf8(bytes)) throw malformed('the body is not valid UTF-8');
  if (!inspect(bytes, limits, mostValues)) return TOO_MANY_VALUES;
  try {
    return JSON.parse(bytes.toString());
  } catch (error) {
    throw malformed(`the body is not valid JSON: ${messageOf(error)}`);
  }
}

/** Two bodies are the same request if they differ only in spacing and the order of keys. */
export function requestHashOf(call: string, body: unknown): string {
  return createHash('sha256')
    .update(`${call} ${canonicalJson(body)}`)
    .digest('base64url');
}

/** What is left of `room` after the least that this could take as text. It stops once that is negative. */
function roomAfter(json: unknown, room: number): number {
  if (typeof json === 'string') return room - json.length - 2;
  if (typeof json !== 'object' || json === null) return room - 1;
  let left = room - 1;
  if (Array.isArray(json)) {
    pace(json.length * STEPS_PER_ITEM);
    for (let index = 0; index < json.length && left >= 0; index++) left = roomAfter(json[index], left - 1);
    return left;
  }
  for (const key in json) {
    const value = (json as Record<string, unknown>)[key];
    if (value !== undefined && left >= 0) left = roomAfter(value, left - key.length - 4);
  }
  return left;
}

export function isReplyTooLarge(error: RulewellError): boolean {
  return error.code === 'limit_exceeded' && error.message.includes(settingOf('replyBytes'));
}

export function serialise(reply: unknown, limits: Limits): string {
  // Parts of a reply may be shared, so its text can be far larger than the memory that it holds.
  const left = roomAfter(reply, limits.replyBytes);
  if (left < 0) throw limitExceeded(limits, 'replyBytes');
  pace((limits.replyBytes - left) / BYTES_PER_STEP);
  let json: string;
  try {
    json = JSON.stringify(reply);
  } catch (error) {
    throw error instanceof RangeError ? limitExceeded(limits, 'replyBytes') : error;
  }
  // A character takes three bytes at most, so most replies need no count.
  if (json.length * 3 > limits.replyBytes && Buffer.byteLength(json) > limits.replyBytes)
    throw limitExceeded(limits, 'replyBytes');
  return json;
}
