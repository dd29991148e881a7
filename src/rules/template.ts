// Templates, and the checks that turn a client's data into a fact's values.

import { invalidField, RulewellError } from '../common/errors.js';
import { describeJson, type JsonObject, own } from '../common/json.js';
import { didYouMean, quote } from '../common/names.js';
import { MOMENT, momentKey } from '../expression/clips/moments.js';
import { accepted, type Declared } from '../expression/declared/declared.js';
import { jsonSchemaOf } from '../expression/declared/describe.js';
import type { Run } from '../expression/run.js';
import type { Primitive } from '../expression/tree.js';
import type { Type } from '../expression/types.js';
import { decodedJson, encoded, isCompound, isTemporal } from './slots.js';

export const SLOT_TYPES = ['string', 'symbol', 'integer', 'float'] as const;
/** How a value is kept. */
export type SlotType = (typeof SLOT_TYPES)[number] | 'boolean';
export type SlotValue = Primitive;

export interface Slot {
  readonly name: string;
  readonly index: number;
  readonly declared: SlotType;
  readonly type: Type;
  /** Required, with no default. */
  readonly mustBeGiven: boolean;
  readonly whenOmitted: SlotValue;
  readonly allowed: ReadonlySet<SlotValue> | undefined;
  /** For a type or a restriction beyond Fathom's. */
  readonly rich: Declared | undefined;
  /** If it keeps instants as they were spelt: what equal values have in common. */
  readonly keyer: ((kept: string) => string) | undefined;
}

export interface Template {
  readonly name: string;
  readonly index: number;
  readonly slots: readonly Slot[];
  readonly slotsByName: ReadonlyMap<string, Slot>;
  readonly hasInstants: boolean;
  readonly ttl: number | undefined;
  /** Its facts go at the end of the evaluation that meets them. */
  readonly isTransient: boolean;
  /** The slot that says when a fact happened, which `ttl` and windows then count from. */
  readonly time: Slot | undefined;
  /** A window is a template of its own, which holds a copy of each recent fact of its source. */
  readonly source: Template | undefined;
  readonly windows: Template[];
  /** As `GET /v1/templates` shows it. */
  readonly listing: JsonObject;
  /** From the load, for evaluations that have its facts. */
  readonly doubts: readonly string[];
}

export type Templates = ReadonlyMap<string, Template>;

/** The template as declared: itself, or the one that it is a window on. */
export function originOf(template: Template): Template {
  return template.source ?? template;
}

/** Checked values that are not yet in a working memory. */
export interface NewFact {
  readonly template: Template;
  readonly values: readonly SlotValue[];
  /** The slots, by index, that the client left to their defaults. */
  readonly omitted?: readonly number[] | undefined;
}

/** What the slot's value is compared and looked up by. */
export function keyOf({ keyer }: Slot, value: unknown): unknown {
  return keyer !== undefined && typeof value === 'string' ? keyer(value) : value;
}

export function keyIn(values: readonly unknown[], slot: Slot): unknown {
  return keyOf(slot, values[slot.index]);
}

/** Two facts of a template are equal if these are. */
export function identityOf({ hasInstants, slots }: Template, values: readonly unknown[]): readonly unknown[] {
  return hasInstants ? slots.map((slot) => keyIn(values, slot)) : values;
}

export function isNullable({ rich, whenOmitted, mustBeGiven }: Slot): boolean {
  return rich !== undefined && (rich.isOptional || (whenOmitted === null && !mustBeGiven));
}

export const WANTED: Record<SlotType, string> = {
  string: 'text',
  symbol: 'text',
  integer: 'a whole number within ±9007199254740991',
  float: 'a number',
  boolean: 'true or false',
};

/** As Python writes a number, since that is the text that Fathom would keep. */
function numberAsText(value: number): string {
  if (Number.isInteger(value) && Math.abs(value) < 1e21) return BigInt(value).toString();
  return Math.abs(value) < 1e-4 ? value.toExponential().replace(/e-(\d)$/, 'e-0$1') : String(value);
}

/** The value as a slot of this type keeps it, or undefined if it does not fit. */
export function fitted(type: SlotType, value: unknown): SlotValue | undefined {
  if (type === 'boolean') return typeof value === 'boolean' ? value : undefined;
  if (typeof value === 'string') return type === 'string' || type === 'symbol' ? value : undefined;
  if (typeof value !== 'number' || type === 'symbol') return undefined;
  if (type === 'string') return numberAsText(value);
  if (type === 'integer' ? !Number.isSafeInteger(value) : !Number.isFinite(value)) return undefined;
  // JSON cannot tell -0 from 0, so a restored session would differ.
  return value === 0 ? 0 : value;
}

export function describeSlot(template: Template, slot: Slot): string {
  return `slot ${quote(slot.name)} of ${quote(template.name)}`;
}

function describeNotAllowed(template: Template, slot: Slot, value: unknown): string {
  const allowed = [...(slot.allowed ?? [])];
  const listed = allowed.slice(0, 20).join(', ') + (allowed.length > 20 ? ', ...' : '');
  return `${describeSlot(template, slot)} must be one of ${listed}, not ${describeJson(value)}`;
}

export function describeUnknownSlot(template: Template, name: string): string {
  return `${quote(template.name)} has no slot ${quote(name)}${didYouMean(name, template.slotsByName.keys())}`;
}

export function describeUnknownTemplate(templates: Templates, name: string): string {
  return `there is no template ${quote(name)}${didYouMean(name, templates.keys())}`;
}

export function findTemplate(templates: Templates, name: string): Template {
  const template = templates.get(name);
  if (template) return template;
  throw new RulewellError('validation_error', describeUnknownTemplate(templates, name), { field: 'template' });
}

export function refuseUnknownSlots(template: Template, data: Readonly<Record<string, unknown>>): void {
  let first: string | undefined;
  for (const name in data) {
    if (!template.slotsByName.has(name) && (first === undefined || name < first)) first = name;
  }
  if (first !== undefined) throw invalidField(first, describeUnknownSlot(template, first));
}

export function isAllowed({ allowed, type }: Slot, value: SlotValue): boolean {
  if (allowed === undefined || allowed.has(value)) return true;
  return type === MOMENT && [...allowed].some((other) => momentKey(String(other)) === momentKey(String(value)));
}

/** The value as the slot keeps it. */
export function checkSlot(run: Run, template: Template, slot: Slot, json: unknown): SlotValue {
  const { rich } = slot;
  const value = rich
    ? encoded(
        run,
        rich,
        accepted(run, rich, slot.name, rich.name === 'string' ? (fitted('string', json) ?? json) : json),
      )
    : fitted(slot.declared, json);
  if (value === undefined)
    throw invalidField(
      slot.name,
      `${describeSlot(template, slot)} must be ${WANTED[slot.declared]}, not ${describeJson(json)}`,
    );
  if (value !== null && !isAllowed(slot, value))
    throw invalidField(slot.name, describeNotAllowed(template, slot, json));
  return value;
}

export function filterValue(run: Run, { rich, name }: Slot, json: unknown): unknown {
  return rich && json !== null && (isCompound(rich) || isTemporal(rich))
    ? encoded(run, rich, accepted(run, rich, name, json))
    : json;
}

/** Blames what Fathom would: an unknown slot, then a missing one, one of the wrong type, and a value not allowed. */
function refuse(run: Run, template: Template, data: Readonly<Record<string, unknown>>): void {
  refuseUnknownSlots(template, data);
  const missing = template.slots.find((slot) => slot.mustBeGiven && own(data, slot.name) === undefined);
  if (missing) throw invalidField(missing.name, `${describeSlot(template, missing)} is required`);
  const given = template.slots.filter((slot) => own(data, slot.name) !== undefined);
  const misfits = given.filter((slot) => !slot.rich && fitted(slot.declared, data[slot.name]) === undefined);
  for (const slot of [...misfits, ...given]) checkSlot(run, template, slot, data[slot.name]);
}

export function checkFact(
  run: Run,
  templates: Templates,
  name: string,
  data: Readonly<Record<string, unknown>>,
): NewFact {
  const template = findTemplate(templates, name);
  const { slots } = template;
  const values = new Array<SlotValue>(slots.length);
  let position = 0;
  try {
    for (const key in data) {
      // Slots mostly come in the order declared.
      const slot = slots[position]?.name === key ? slots[position] : template.slotsByName.get(key);
      if (slot === undefined) throw invalidField(key, describeUnknownSlot(template, key));
      if (data[key] !== undefined) values[slot.index] = checkSlot(run, template, slot, data[key]);
      position = slot.index + 1;
    }
  } catch (error) {
    refuse(run, template, data);
    throw error;
  }
  let omitted: number[] | undefined;
  for (let index = 0; index < slots.length; index++) {
    if (values[index] !== undefined) continue;
    const { mustBeGiven, whenOmitted } = slots[index] as Slot;
    if (mustBeGiven) refuse(run, template, data);
    values[index] = whenOmitted;
    if (omitted) omitted.push(index);
    else omitted = [index];
  }
  return { template, values, omitted };
}

export function dataOf({ template, values }: NewFact): JsonObject {
  return Object.fromEntries(
    template.slots.map((slot) => [slot.name, decodedJson(slot.rich, values[slot.index] ?? null)]),
  );
}

const JSON_TYPES: Record<SlotType, string> = {
  string: 'string',
  symbol: 'string',
  integer: 'integer',
  float: 'number',
  boolean: 'boolean',
};

export function factSchemaOf({ name, slots }: Template): JsonObject {
  const properties = Object.fromEntries(
    slots.map((slot) => [
      slot.name,
      {
        ...(slot.rich ? jsonSchemaOf(slot.rich) : { type: JSON_TYPES[slot.declared] }),
        ...(slot.allowed && { enum: [...slot.allowed] }),
      },
    ]),
  );
  const data = {
    type: 'object',
    properties,
    required: slots.filter((slot) => slot.mustBeGiven).map((slot) => slot.name),
    additionalProperties: false,
  };
  return { type: 'object', properties: { template: { const: name }, data }, required: ['template', 'data'] };
}
