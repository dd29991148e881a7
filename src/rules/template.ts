// Templates, and the checks that turn a client's data into a fact's values.

import { invalidField, RulewellError } from '../common/errors.js';
import { describeJson, type JsonObject, own } from '../common/json.js';
import { didYouMean, quote } from '../common/names.js';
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
}

export interface Template {
  readonly name: string;
  readonly index: number;
  readonly slots: readonly Slot[];
  readonly slotsByName: ReadonlyMap<string, Slot>;
  readonly ttl: number | undefined;
  /** A window is a template of its own, which holds a copy of each recent fact of its source. */
  readonly source: Template | undefined;
  readonly windows: Template[];
  /** As `GET /v1/templates` shows it. */
  readonly listing: JsonObject;
}

export type Templates = ReadonlyMap<string, Template>;

/** Checked values that are not yet in a working memory. */
export interface NewFact {
  readonly template: Template;
  readonly values: readonly SlotValue[];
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

export function describeNotAllowed(template: Template, slot: Slot, value: unknown): string {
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
  if (value !== null && slot.allowed?.has(value) === false)
    throw invalidField(slot.name, describeNotAllowed(template, slot, json));
  return value;
}

export function filterValue(run: Run, { rich, name }: Slot, json: unknown): unknown {
  return rich && json !== null && (isCompound(rich) || isTemporal(rich))
    ? encoded(run, rich, accepted(run, rich, name, json))
    : json;
}

/** Blames the slot that Fathom would: a missing one, then one of the wrong type, then one with a value not allowed. */
function firstFault(template: Template, data: Readonly<Record<string, unknown>>): Slot | undefined {
  const missing = template.slots.find((slot) => slot.mustBeGiven && own(data, slot.name) === undefined);
  if (missing) throw invalidField(missing.name, `${describeSlot(template, missing)} is required`);
  return template.slots.find(
    (slot) => !slot.rich && own(data, slot.name) !== undefined && fitted(slot.declared, data[slot.name]) === undefined,
  );
}

export function checkFact(
  run: Run,
  templates: Templates,
  name: string,
  data: Readonly<Record<string, unknown>>,
): NewFact {
  const template = findTemplate(templates, name);
  refuseUnknownSlots(template, data);
  const values: SlotValue[] = [];
  try {
    for (const slot of template.slots) {
      const given = own(data, slot.name);
      if (given === undefined && slot.mustBeGiven) firstFault(template, data);
      values.push(given === undefined ? slot.whenOmitted : checkSlot(run, template, slot, given));
    }
  } catch (error) {
    const misfit = firstFault(template, data);
    if (misfit) checkSlot(run, template, misfit, data[misfit.name]);
    throw error;
  }
  return { template, values };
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
