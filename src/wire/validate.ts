// Checks requests against their schemas, and words the refusal.
import { Ajv, type ErrorObject } from 'ajv';
import { invalidField, RulewellError } from '../common/errors.js';
import { describeJson } from '../common/json.js';
import { didYouMean, nearMiss, quote } from '../common/names.js';
import { EvaluateRequest, Fact, Question, TOLERATED_KEYS } from './evaluate.js';

// Nothing is coerced, defaulted or stripped: the request that is judged is the one that was sent.
const ajv = new Ajv({ allowUnionTypes: true, verbose: true });

const TYPE_WORDS: Record<string, string> = {
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
  object: 'an object',
  integer: 'a whole number',
  number: 'a number',
};

function refusal({ instancePath, keyword, params, message, data, parentSchema }: ErrorObject): RulewellError {
  const path = instancePath
    .replace(/\/(\d+)(?=\/|$)/g, '[$1]')
    .replaceAll('/', '.')
    .slice(1);
  const inside = (key: string): string => (path === '' ? key : `${path}.${key}`);
  if (keyword === 'required') {
    const slip = nearMiss(params.missingProperty, Object.keys(data as object));
    return invalidField(
      inside(params.missingProperty),
      `${quote(inside(params.missingProperty))} is required${slip ? `; is ${quote(slip)} a slip for it?` : ''}`,
    );
  }
  if (keyword === 'additionalProperties') {
    const known = Object.keys(parentSchema?.properties ?? {});
    const hint = didYouMean(params.additionalProperty, known) || `; the keys are ${known.join(', ')}`;
    return invalidField(
      inside(params.additionalProperty),
      `there is no key ${quote(inside(params.additionalProperty))}${hint}`,
    );
  }
  if (keyword === 'enum' && path !== '') {
    const allowed: string[] = params.allowedValues.map(String);
    const hint = typeof data === 'string' ? didYouMean(data, allowed) : '';
    return invalidField(path, `${quote(path)} must be one of ${allowed.join(', ')}, not ${describeJson(data)}${hint}`);
  }
  const wanted = [params.type ?? []].flat().map((type: string) => TYPE_WORDS[type] ?? type);
  const problem =
    keyword === 'type'
      ? `must be ${wanted.join(' or ')}, not ${describeJson(data)}`
      : keyword === 'pattern' && parentSchema?.description
        ? `cannot be ${describeJson(data)}. ${parentSchema.description}`
        : message;
  return path === ''
    ? new RulewellError('validation_error', `the request ${problem}`)
    : invalidField(path, `${quote(path)} ${problem}`);
}

/** The returned function gives the refusal, or undefined for a value that fits. */
export function validatorOf(schema: object): (value: unknown) => RulewellError | undefined {
  const fits = ajv.compile(schema);
  return (value) => (fits(value) ? undefined : refusal(fits.errors?.[0] as ErrorObject));
}

const MOST_WARNINGS = 20;
const FACT_KEYS = new Set(Object.keys(Fact.properties));
export const EVALUATE_KEYS = new Set(Object.keys(EvaluateRequest.properties));
const GUARDED_KEYS = [...EVALUATE_KEYS].filter((key) => !TOLERATED_KEYS.includes(key));
export const QUESTION_KEYS = new Set(Object.keys(Question.properties));

function noteUnknownKeys(
  object: object,
  known: Set<string>,
  place: string,
  warnings: string[] | undefined,
): string[] | undefined {
  let found = warnings;
  for (const key in object) {
    if (known.has(key)) continue;
    const meant = nearMiss(key, known === FACT_KEYS ? known : GUARDED_KEYS);
    if (meant === key)
      throw invalidField(key, `${quote(key)} cannot be used in a batch, which has one ruleset and no session`);
    if (meant !== undefined)
      throw invalidField(place + key, `there is no key ${quote(place + key)}; did you mean ${quote(meant)}?`);
    found ??= [];
    if (found.length < MOST_WARNINGS)
      found.push(
        `the key ${quote(place + key)} is unknown, and was ignored${didYouMean(key, place ? [] : TOLERATED_KEYS)}`,
      );
  }
  return found;
}

/** Evaluate ignores unknown keys, as Fathom does, but says so; and it refuses one that looks like a slip. */
export function unknownKeyWarnings(question: Question, known: Set<string>): string[] | undefined {
  let warnings = noteUnknownKeys(question, known, '', undefined);
  for (const fact of question.facts ?? []) warnings = noteUnknownKeys(fact, FACT_KEYS, 'facts[].', warnings);
  if ('session_id' in question && question.session_id === '')
    warnings = [...(warnings ?? []), '"session_id" is empty, so there is no session and nothing was kept'];
  return warnings && [...new Set(warnings)];
}
