// Templates, and the checks that turn a client's data into a fact's values.
import { invalidField, RulewellError } from '../common/errors.js';
import { describeJson, type Json, type JsonObject, own } from '../common/json.js';
import { didYouMean, quote } from '../common/names.js';
import type { Type } from '../expression/types.js';

export const SLOT_TYPES = ['string', 'symbol', 'integer', 'float'] as const;
export type SlotType = (typeof SLOT_TYPES)[number];
export type SlotValue = string | number;

export interface Slot {
  readonly name: string;
  readonly index: number;
  readonly declared: SlotType;
  readonly type: Type;
  /** Required, with no default. */
  readonly mustBeGiven: boolean;
  readonly whenOmitted: SlotValue;
  readonly allowed: ReadonlySet<SlotValue> | undefined;
}

export interface Template {
  readonly name: string;
  readonly index: number;
  readonly slots: readonly Slot[];
  readonly slotsByName: ReadonlyMap<string, Slot>;
  readonly ttl: number | undefined;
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
};

/** As Python writes a number, since that is the text that Fathom would keep. */
function numberAsText(value: number): string {
  if (Number.isInteger(value) && Math.abs(value) < 1e21) return BigInt(value).toString();
  return Math.abs(value) < 1e-4 ? value.toExponential().replace(/e-(\d)$/, 'e-0$1') : String(value);
}

/** The value as a slot of this type keeps it, or undefined if it does not fit. */
export function fitted(type: SlotType, value: unknown): SlotValue | undefined {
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

/** Runs Fathom's checks in Fathom's order, so that the same slot is blamed. */
export function checkFact(templates: Templates, name: string, data: Readonly<Record<string, unknown>>): NewFact {
  const template = findTemplate(templates, name);
  refuseUnknownSlots(template, data);
  const values: SlotValue[] = [];
  let misfit: Slot | undefined;
  let outsider: Slot | undefined;
  for (const slot of template.slots) {
    const given = own(data, slot.name);
    if (given === undefined && slot.mustBeGiven) {
      throw invalidField(slot.name, `${describeSlot(template, slot)} is required`);
    }
    const value = given === undefined ? slot.whenOmitted : fitted(slot.declared, given);
    if (value === undefined) misfit ??= slot;
    else if (given !== undefined && slot.allowed?.has(value) === false) outsider ??= slot;
    values.push(value ?? 0);
  }
  if (misfit) {
    const given = describeJson(data[misfit.name]);
    throw invalidField(
      misfit.name,
      `${describeSlot(template, misfit)} must be ${WANTED[misfit.declared]}, not ${given}`,
    );
  }
  if (outsider) throw invalidField(outsider.name, describeNotAllowed(template, outsider, data[outsider.name]));
  return { template, values };
}

export function dataOf({ template, values }: NewFact): JsonObject {
  return Object.fromEntries(template.slots.map((slot) => [slot.name, values[slot.index] as Json]));
}

const JSON_TYPES: Record<SlotType, string> = {
  string: 'string',
  symbol: 'string',
  integer: 'integer',
  float: 'number',
};

export function factSchemaOf({ name, slots }: Template): JsonObject {
  const properties = Object.fromEntries(
    slots.map((slot) => [
      slot.name,
      { type: JSON_TYPES[slot.declared], ...(slot.allowed && { enum: [...slot.allowed] }) },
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
