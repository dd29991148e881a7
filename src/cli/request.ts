// Reads a local ruleset, and a request from the command line.
import { readFileSync } from 'node:fs';
import { messageOf, RulewellError } from '../common/errors.js';
import { isObject } from '../common/json.js';
import type { Limits } from '../common/limits.js';
import { quote } from '../common/names.js';
import type { Input, Opened } from '../operations/local.js';
import * as local from '../operations/local.js';
import { readLimits } from '../service/settings.js';
import { parseJson } from '../wire/json.js';
import { validatorOf } from '../wire/validate.js';
import { describeAt, type Output, plain } from './output.js';

export async function open(path: string, { json }: Output): Promise<Opened> {
  const load = await local.load(path, readLimits(process.env), process.env.RULEWELL_RULESET_ROOT);
  if (!json)
    for (const diagnostic of load.diagnostics)
      process.stderr.write(`${plain(describeAt(load.folder, diagnostic).join('\n'))}\n`);
  return local.opened(load);
}

/** What a person types for an input: text where text is wanted, and otherwise JSON if it is that. */
export function typed(input: Input | undefined, text: string, limits: Limits): unknown {
  const kind = input?.declared.type.kind ?? 'any';
  if (kind === 'boolean' && /^(y|yes|true|n|no|false)$/i.test(text)) return /^[yt]/i.test(text);
  if (['string', 'date', 'datetime', 'duration'].includes(kind)) return text;
  try {
    return parseJson(Buffer.from(text), limits) ?? (text === 'null' ? null : text);
  } catch {
    return text;
  }
}

function bytesOf(data: string): Buffer {
  try {
    return data.startsWith('@') || data === '-'
      ? readFileSync(data === '-' || data === '@-' ? 0 : data.slice(1))
      : Buffer.from(data);
  } catch (error) {
    throw new RulewellError('invalid_request', `--data: ${messageOf(error)}`);
  }
}

/** `data` is a request body, as curl takes one; `pairs` are inputs, as `name=value`. */
export function requestOf<Request>(
  { ruleset, limits }: Opened,
  schema: object,
  data: string | undefined,
  pairs: readonly string[],
  more: object,
): Request {
  const body = (data === undefined ? {} : parseJson(bytesOf(data), limits)) as Record<string, unknown>;
  const inputs = pairs.map((pair) => {
    const [, name, text] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    if (name === undefined || text === undefined)
      throw new RulewellError('invalid_request', `${quote(pair)} is not name=value`);
    return [name, typed(ruleset.program.kind === 'model' ? ruleset.program.inputNamed(name) : undefined, text, limits)];
  });
  const flags = Object.fromEntries(Object.entries(more).filter(([, value]) => value !== undefined));
  const request = isObject(body)
    ? {
        ...body,
        ...flags,
        ...(inputs.length > 0 && { inputs: { ...(body.inputs as object), ...Object.fromEntries(inputs) } }),
      }
    : body;
  const misfit = validatorOf({ ...schema, required: [], additionalProperties: false })(request);
  if (misfit) throw misfit;
  return request as Request;
}
