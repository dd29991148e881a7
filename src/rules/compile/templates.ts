// Reads the `templates` of a ruleset.
import { isDefined } from '../../common/collections.js';
import type { DocumentNode } from '../../common/document.js';
import type { JsonObject } from '../../common/json.js';
import { quote } from '../../common/names.js';
import type { Fields, Reader, Shape } from '../../common/reader.js';
import { INTEGER, NUMBER, STRING, SYMBOL, type Type } from '../../expression/types.js';
import { SLOT_TYPES, type Slot, type SlotType, type SlotValue, type Template, type Templates } from '../template.js';
import { readLiteral } from './literals.js';

const TEMPLATE: Shape = {
  what: 'a template',
  keys: ['name', 'description', 'slots', 'ttl', 'scope'],
  required: ['name', 'slots'],
  lenient: true,
};

const SLOT: Shape = {
  what: 'a slot',
  keys: ['name', 'type', 'required', 'default', 'allowed_values', 'description'],
  required: ['name', 'type'],
  lenient: true,
};

const TYPES: Record<SlotType, Type> = { string: STRING, symbol: SYMBOL, integer: INTEGER, float: NUMBER };
const EMPTY: Record<SlotType, SlotValue> = { string: '', symbol: 'nil', integer: 0, float: 0 };

function readDefault(reader: Reader, fields: Fields, type: SlotType): SlotValue | undefined {
  if (type === 'integer') return fields.integer('default');
  if (type === 'float') return fields.number('default');
  const node = fields.scalar('default');
  return node && readLiteral(reader.diagnostics, node, type, 'the default');
}

function readSlot(reader: Reader, node: DocumentNode, index: number): [Slot, JsonObject] | undefined {
  const { diagnostics } = reader;
  const fields = reader.fields(node, SLOT);
  const name = fields?.text('name');
  const declared = fields?.choice('type', SLOT_TYPES) ?? 'string';
  if (fields === undefined || name === undefined) return undefined;
  const required = fields.boolean('required') ?? false;
  const fallback = readDefault(reader, fields, declared);
  const listed = fields.has('allowed_values') ? fields.scalars('allowed_values') : undefined;
  const allowed = listed?.map((item) => readLiteral(diagnostics, item, declared, 'an allowed value')).filter(isDefined);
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
  };
  const allowedTexts = listed?.map((item) => item.text) ?? null;
  return [slot, { name, type: declared, required, allowed_values: allowedTexts, default: fallback ?? null }];
}

function readTemplate(reader: Reader, node: DocumentNode, index: number): Template | undefined {
  const { diagnostics } = reader;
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
  const name = fields.text('name');
  if (name === undefined) return undefined;
  const description = fields.text('description') ?? '';
  const listing = { name, description, slots: slotListings, ttl: ttl ?? null, scope: 'session' };
  return { name, index, slots: [...slotsByName.values()], slotsByName, ttl, listing };
}

export function readTemplates(reader: Reader, files: readonly Fields[]): Templates {
  const templates = new Map<string, Template>();
  for (const node of files.flatMap((file) => file.list('templates'))) {
    const template = readTemplate(reader, node, templates.size);
    if (template === undefined) continue;
    const earlier = templates.get(template.name);
    if (earlier === undefined) templates.set(template.name, template);
    // Packs that are merged into one folder may each bring the same template.
    else if (JSON.stringify(earlier.listing) !== JSON.stringify(template.listing)) {
      reader.diagnostics.error(node, 'duplicate_name', `the template ${quote(template.name)} is already defined`);
    }
  }
  return templates;
}
