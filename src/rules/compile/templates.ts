// Reads the `templates` of a ruleset.

import { isDefined } from '../../common/collections.js';
import type { Diagnostics } from '../../common/diagnostics.js';
import type { DocumentNode } from '../../common/document.js';
import type { JsonObject } from '../../common/json.js';
import { DEFAULT_LIMITS } from '../../common/limits.js';
import { quote } from '../../common/names.js';
import type { Position } from '../../common/position.js';
import type { Fields, Reader, Shape } from '../../common/reader.js';
import type { Steps } from '../../common/steps.js';
import { interned } from '../../common/text.js';
import { MOMENT } from '../../expression/clips/moments.js';
import { type Declared, fits, TYPE_NAMES } from '../../expression/declared/declared.js';
import { describeDeclared } from '../../expression/declared/describe.js';
import { DECLARED_KEYS, readDeclared } from '../../expression/declared/read.js';
import { Run } from '../../expression/run.js';
import { BOOLEAN, INTEGER, isNumeric, NUMBER, STRING, SYMBOL, type Type } from '../../expression/types.js';
import { encoded, keyerOf } from '../slots.js';
import { SLOT_TYPES, type Slot, type SlotType, type SlotValue, type Template, type Templates } from '../template.js';
import { readLiteral } from './literals.js';

const TEMPLATE: Shape = {
  what: 'a template',
  keys: ['name', 'description', 'slots', 'ttl', 'scope'],
  later: ['transient', 'time'],
  required: ['name', 'slots'],
  lenient: true,
};

const SLOT: Shape = {
  what: 'a slot',
  keys: ['name', 'required', 'allowed_values', ...DECLARED_KEYS],
  required: ['name', 'type'],
  lenient: true,
};

const TYPES: Record<SlotType, Type> = {
  string: STRING,
  symbol: SYMBOL,
  integer: INTEGER,
  float: NUMBER,
  boolean: BOOLEAN,
};
const EMPTY: Record<SlotType, SlotValue> = { string: '', symbol: 'nil', integer: 0, float: 0, boolean: false };

function readDefault(reader: Reader, fields: Fields, type: SlotType): SlotValue | undefined {
  if (type === 'integer') return fields.integer('default');
  if (type === 'float') return fields.number('default');
  const node = fields.scalar('default');
  return node && readLiteral(reader.diagnostics, node, type, 'the default');
}

const TYPE_WORDS = [...new Set([...SLOT_TYPES, ...TYPE_NAMES])];

/** Omitted, it is empty as one of Fathom's would be, or null; but never a value that its own type refuses. */
function richSlot(name: string, index: number, rich: Declared, required: boolean, allowed: Slot['allowed']): Slot {
  const { kind } = rich.type;
  const declared = kind === 'number' ? 'float' : kind === 'integer' || kind === 'boolean' ? kind : 'string';
  const run = new Run(0, DEFAULT_LIMITS);
  const isPlain = kind === 'string' || declared !== 'string';
  const empty = isPlain ? (rich.values?.[0] ?? [...(allowed ?? [])][0] ?? EMPTY[declared]) : null;
  const whenOmitted = rich.whenAbsent === undefined ? empty : encoded(run, rich, rich.whenAbsent);
  const mustBeGiven =
    rich.default === undefined && (required || (rich.whenAbsent === undefined && isPlain && !fits(run, rich, empty)));
  const type = kind === 'datetime' || kind === 'duration' ? MOMENT : TYPES[declared];
  return { name, index, declared, type, mustBeGiven, whenOmitted, allowed, rich, keyer: keyerOf(rich) };
}

function readSlot(reader: Reader, node: DocumentNode, index: number): [Slot, JsonObject] | undefined {
  const { diagnostics } = reader;
  const fields = reader.fields(node, SLOT);
  const name = interned(fields?.text('name'));
  const written = fields?.choice('type', TYPE_WORDS) ?? 'string';
  const classic = SLOT_TYPES.find((type) => type === written);
  const declared = classic ?? (written === 'number' ? 'float' : 'string');
  if (fields === undefined || name === undefined) return undefined;
  const required = fields.boolean('required') ?? false;
  const listed = fields.has('allowed_values') ? fields.scalars('allowed_values') : undefined;
  const allowed = listed?.map((item) => readLiteral(diagnostics, item, declared, 'an allowed value')).filter(isDefined);
  const allowedTexts = listed?.map((item) => item.text) ?? null;
  if (classic === undefined || ['domain', 'pattern', 'optional', 'values'].some((key) => fields.has(key))) {
    const rich = readDeclared(
      reader,
      fields,
      name,
      written === 'symbol' ? 'string' : written === 'float' ? 'number' : written,
    );
    const listing = {
      name,
      default: null,
      ...describeDeclared(rich),
      type: written,
      required,
      allowed_values: allowedTexts,
    };
    return [richSlot(name, index, rich, required, allowed && new Set(allowed)), listing];
  }
  const fallback = readDefault(reader, fields, declared);
  if (fallback !== undefined && allowed?.includes(fallback) === false) {
    diagnostics.error(fields.get('default') ?? node, 'invalid_value', 'the default is not among the allowed values');
  }
  const firstAllowed = typeof EMPTY[declared] === 'string' ? allowed?.[0] : undefined;
  const slot: Slot = {
    name,
    index,
    declared,
    type: TYPES[declared],
    mustBeGiven: required && fallback === undefined,
    whenOmitted: fallback ?? firstAllowed ?? EMPTY[declared],
    allowed: allowed && new Set(allowed),
    rich: undefined,
    keyer: undefined,
  };
  return [slot, { name, type: declared, required, allowed_values: allowedTexts, default: fallback ?? null }];
}

export function warnIfOutlived(diagnostics: Diagnostics, at: Position, seconds: number, sessionSeconds: number): void {
  if (sessionSeconds === 0 || seconds <= sessionSeconds) return;
  const message = `a session that is idle for ${sessionSeconds} seconds ends, and forgets its facts sooner than this; see RULEWELL_SESSION_TTL_SECONDS`;
  diagnostics.warn(at, 'outlives_session', message);
}

function readTimeSlot(fields: Fields, slots: ReadonlyMap<string, Slot>): Slot | undefined {
  return fields.ifValid('time', 'the name of a slot that holds a datetime or a number', (name) => {
    const slot = slots.get(name);
    return slot && (slot.rich?.name === 'datetime' || isNumeric(slot.type)) ? slot : undefined;
  });
}

function readTemplate(reader: Reader, node: DocumentNode, index: number, sessionSeconds: number): Template | undefined {
  const { diagnostics } = reader;
  const mark = diagnostics.mark();
  const fields = reader.fields(node, TEMPLATE);
  if (fields === undefined) return undefined;
  const slotsByName = new Map<string, Slot>();
  const slotListings: JsonObject[] = [];
  for (const slotNode of fields.list('slots')) {
    const [slot, listing] = readSlot(reader, slotNode, slotsByName.size) ?? [];
    if (slot === undefined || listing === undefined) continue;
    if (slotsByName.has(slot.name)) {
      diagnostics.error(slotNode, 'duplicate_name', `the slot ${quote(slot.name)} is already defined`);
      continue;
    }
    slotsByName.set(slot.name, slot);
    slotListings.push(listing);
  }
  if (fields.choice('scope', ['session', 'fleet']) === 'fleet') {
    const message = '"scope: fleet" is not supported: facts belong to one session, which every replica shares';
    diagnostics.error(fields.get('scope') ?? node, 'unsupported', message);
  }
  const ttl = fields.number('ttl');
  if (ttl !== undefined && ttl < 0)
    diagnostics.error(fields.get('ttl') ?? node, 'invalid_value', '"ttl" cannot be negative');
  warnIfOutlived(diagnostics, fields.get('ttl') ?? node, ttl ?? 0, sessionSeconds);
  const name = interned(fields.text('name'));
  if (name === undefined) return undefined;
  const description = fields.text('description') ?? '';
  const [isTransient, time] = [fields.booleanIfValid('transient') ?? false, readTimeSlot(fields, slotsByName)];
  const listing = {
    name,
    description,
    slots: slotListings,
    ttl: ttl ?? null,
    scope: 'session',
    ...(isTransient && { transient: true }),
    ...(time && { time: time.name }),
  };
  const slots = [...slotsByName.values()];
  const hasInstants = slots.some(({ keyer }) => keyer !== undefined);
  const doubts = diagnostics.claim(mark, node);
  return {
    name,
    index,
    slots,
    slotsByName,
    hasInstants,
    ttl,
    isTransient,
    time,
    source: undefined,
    windows: [],
    listing,
    doubts,
  };
}

function shapeOf({ listing }: Template): string {
  return JSON.stringify({ ...listing, transient: undefined, time: undefined });
}

export function* readTemplates(reader: Reader, files: readonly Fields[], sessionSeconds: number): Steps<Templates> {
  const templates = new Map<string, Template>();
  for (const node of files.flatMap((file) => file.list('templates'))) {
    yield;
    const template = readTemplate(reader, node, templates.size, sessionSeconds);
    if (template === undefined) continue;
    const earlier = templates.get(template.name);
    if (earlier === undefined) templates.set(template.name, template);
    // Packs that are merged into one folder may each bring the same template.
    else if (shapeOf(earlier) !== shapeOf(template)) {
      reader.diagnostics.error(node, 'duplicate_name', `the template ${quote(template.name)} is already defined`);
    } else if (earlier.isTransient !== template.isTransient || earlier.time?.name !== template.time?.name) {
      const message = `the template ${quote(template.name)} is already defined with another "transient" or "time", and that definition counts`;
      reader.diagnostics.doubt(node, 'duplicate_name', message);
    }
  }
  return templates;
}
