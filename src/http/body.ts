// Reads a request body as JSON, whatever its content type, without ever changing a value.
import { isUtf8 } from 'node:buffer';
import { messageOf, RulewellError } from '../common/errors.js';
import { losesDigits } from '../common/json.js';
import { type Limits, limitExceeded } from '../common/limits.js';
import { quote } from '../common/names.js';

const [QUOTE, BACKSLASH, MINUS, ZERO, NINE] = [0x22, 0x5c, 0x2d, 0x30, 0x39];
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];
/** A whole number this short is exact as a double. */
const SAFE_DIGITS = 15;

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

/** Finds what JSON.parse would accept but we must not: deep nesting, and numbers that it would round. */
function inspect(bytes: Buffer, limits: Limits): void {
  let depth = 0;
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index] as number;
    if (byte === QUOTE) {
      for (index++; index < bytes.length && bytes[index] !== QUOTE; index++) if (bytes[index] === BACKSLASH) index++;
    } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
      if (++depth > limits.jsonDepth) throw limitExceeded(limits, 'jsonDepth');
    } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) depth--;
    else if (byte >= ZERO && byte <= NINE) index = checkNumber(bytes, index);
  }
}

/** Windows tools put a byte order mark first, and PowerShell writes UTF-16. */
function asUtf8(bytes: Buffer): Buffer {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return bytes.subarray(3);
  const isLittleEndian = bytes[0] === 0xff && bytes[1] === 0xfe;
  if (bytes.length % 2 === 1 || !(isLittleEndian || (bytes[0] === 0xfe && bytes[1] === 0xff))) return bytes;
  return Buffer.from((isLittleEndian ? bytes : Buffer.from(bytes).swap16()).toString('utf16le', 2));
}

export function parseJson(body: Buffer, limits: Limits): unknown {
  if (body.length === 0) return undefined;
  const bytes = asUtf8(body);
  if (!isUtf8(bytes)) throw malformed('the body is not valid UTF-8');
  inspect(bytes, limits);
  try {
    return JSON.parse(bytes.toString());
  } catch (error) {
    throw malformed(`the body is not valid JSON: ${messageOf(error)}`);
  }
}

export function serialise(reply: unknown, limits: Limits): string {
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
