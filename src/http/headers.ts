// Text that travels in a header or a query. Those cannot carry every string, so each has a twin that holds JSON.
import { isUtf8 } from 'node:buffer';
import type { FastifyRequest } from 'fastify';
import { RulewellError } from '../common/errors.js';
import { LONGEST_KEY } from '../wire/memory.js';

function invalid(detail: string): RulewellError {
  return new RulewellError('invalid_request', detail);
}

/** The text, from whichever of the two forms is given. */
export function eitherForm(name: string, plain: string | undefined, json: string | undefined): string | undefined {
  if (json === undefined) return plain;
  let text: unknown;
  try {
    text = JSON.parse(json);
  } catch {
    text = undefined;
  }
  if (typeof text !== 'string') throw invalid(`the JSON form of ${name} must be one string, with its quotes`);
  if (plain !== undefined && plain !== text) throw invalid(`${name} and its JSON form differ; send only one`);
  return text;
}

/** Node reads a header as Latin-1, while curl sends UTF-8. */
function decoded(header: string | undefined): string | undefined {
  const bytes = Buffer.from(header ?? '', 'latin1');
  return header !== undefined && isUtf8(bytes) ? bytes.toString() : header;
}

function headerOf({ headers, raw }: FastifyRequest, name: string): string | undefined {
  const value = headers[name];
  if (typeof value !== 'string') return undefined;
  // Node joins repeated headers with a comma, which would make them some third text.
  const isRepeated =
    value.includes(',') && raw.rawHeaders.filter((part, at) => at % 2 === 0 && part.toLowerCase() === name).length > 1;
  if (isRepeated) throw invalid(`the header ${name} is given twice`);
  return value;
}

export function sessionIdOf(request: FastifyRequest): string {
  const [plain, json] = ['x-session-id', 'x-session-id-json'].map((name) => decoded(headerOf(request, name)));
  const id = eitherForm('X-Session-Id', plain, json);
  if (!id) throw invalid('the header X-Session-Id is required');
  return id;
}

/** Keys are stored as the plain header's bytes, so a key is the same in either form. */
export function idempotencyKeyOf(request: FastifyRequest): string | undefined {
  const [plain, json] = [headerOf(request, 'idempotency-key'), headerOf(request, 'idempotency-key-json')];
  if (json === undefined) return plain;
  const text = eitherForm('Idempotency-Key', decoded(plain), decoded(json)) ?? '';
  const key = /\p{Cs}/u.test(text) ? text : Buffer.from(text).toString('latin1');
  if (key === '' || key.length > LONGEST_KEY) throw invalid(`Idempotency-Key must have 1 to ${LONGEST_KEY} bytes`);
  return key;
}
