// Reads what `agents` declares, and checks that its kinds, properties and events are ones that exist.
import { isDefined } from '../../common/collections.js';
import { childOf, type DocumentNode, type Entry, isNull, type ScalarNode } from '../../common/document.js';
import { didYouMean, nearMiss, quote } from '../../common/names.js';
import type { Fields, Reader, Shape } from '../../common/reader.js';

export const TICK = 'tick';

const KIND: Shape = { what: 'a kind of agent', keys: ['description', 'count', 'properties', 'on'] };
const STEP: Shape = { what: 'a step', keys: ['description', 'when', 'set', 'send', 'spawn', 'remove'] };
const SEND: Shape = { what: '"send"', keys: ['event', 'to', 'data'], required: ['event', 'to'] };
const SPAWN: Shape = { what: '"spawn"', keys: ['kind', 'count', 'set'], required: ['kind'] };

export interface Send {
  readonly event: ScalarNode;
  readonly to: DocumentNode;
  readonly data: readonly Entry[];
}

export interface Spawn {
  readonly kind: ScalarNode;
  readonly count: DocumentNode | undefined;
  readonly set: readonly Entry[];
}

export interface Step {
  readonly when: DocumentNode | undefined;
  readonly set: readonly Entry[];
  readonly sends: readonly Send[];
  readonly spawns: readonly Spawn[];
  readonly removes: boolean;
}

export interface KindDeclaration {
  readonly name: ScalarNode;
  readonly index: number;
  readonly count: DocumentNode | undefined;
  readonly properties: readonly Entry[];
  /** `id`, and then its properties. */
  readonly keys: readonly string[];
  readonly handlers: readonly { readonly event: ScalarNode; readonly steps: readonly Step[] }[];
}

const oneOrMany = (node: DocumentNode | undefined): readonly DocumentNode[] =>
  node === undefined || isNull(node) ? [] : node.kind === 'list' ? node.items : [node];

function each<T>(
  reader: Reader,
  node: DocumentNode | undefined,
  shape: Shape,
  read: (fields: Fields) => T | undefined,
): T[] {
  return oneOrMany(node)
    .map((item) => reader.fields(item, shape))
    .map((fields) => fields && read(fields))
    .filter(isDefined);
}

function readStep(reader: Reader, step: Fields): Step {
  const when = childOf(step.node, 'when');
  if (when && isNull(when))
    reader.diagnostics.error(when, 'invalid_value', '"when" is empty; give it a condition, or leave it out');
  return {
    when,
    set: step.entries('set'),
    sends: each(reader, step.get('send'), SEND, (send) => {
      const [event, to] = [send.scalar('event'), send.get('to')];
      return event && to && { event, to, data: send.entries('data') };
    }),
    spawns: each(reader, step.get('spawn'), SPAWN, (spawn) => {
      const kind = spawn.scalar('kind');
      return kind && { kind, count: spawn.get('count'), set: spawn.entries('set') };
    }),
    removes: step.boolean('remove') ?? false,
  };
}

export const stepsOf = (kinds: readonly KindDeclaration[]): Step[] =>
  kinds.flatMap(({ handlers }) => handlers.flatMap(({ steps }) => steps));

function checkProperties({ diagnostics }: Reader, { name, keys }: KindDeclaration, set: readonly Entry[]): void {
  for (const { key } of set) {
    if (key.text === 'id') diagnostics.error(key, 'invalid_value', 'an agent is given its "id", which cannot be set');
    else if (!keys.includes(key.text))
      diagnostics.error(
        key,
        'unknown_name',
        `${quote(name.text)} has no property ${quote(key.text)}${didYouMean(key.text, keys)}`,
      );
  }
}

function checkEvents({ diagnostics }: Reader, kinds: readonly KindDeclaration[]): void {
  const sends = stepsOf(kinds).flatMap(({ sends }) => sends);
  const handled = kinds.flatMap(({ handlers }) => handlers.map(({ event }) => event));
  const names = handled.map(({ text }) => text);
  const keysOf = ({ data }: Send): string =>
    data
      .map(({ key }) => key.text)
      .sort()
      .join(', ');
  for (const send of sends) {
    const { event } = send;
    const first = sends.find((other) => other.event.text === event.text) ?? send;
    if (event.text === TICK)
      diagnostics.error(event, 'invalid_value', `${quote(TICK)} comes by itself, and cannot be sent`);
    else if (!names.includes(event.text))
      diagnostics.error(event, 'unknown_name', `no agent handles ${quote(event.text)}${didYouMean(event.text, names)}`);
    else if (keysOf(first) !== keysOf(send))
      diagnostics.error(
        event,
        'invalid_value',
        `${quote(event.text)} has the data {${keysOf(send)}} here, and {${keysOf(first)}} on line ${first.event.line}; give both the same keys, with null where there is nothing`,
      );
  }
  const sent = [TICK, ...sends.map(({ event }) => event.text)];
  for (const event of handled.filter(({ text }) => !sent.includes(text))) {
    const problem = `nothing sends ${quote(event.text)}`;
    if (nearMiss(event.text, sent)) diagnostics.error(event, 'unknown_name', problem + didYouMean(event.text, sent));
    else diagnostics.doubt(event, 'unreachable', `${problem}, so its steps never run`);
  }
}

export function readKinds(reader: Reader, entries: readonly Entry[]): KindDeclaration[] {
  const kinds = entries.map(({ key, value }, index): KindDeclaration => {
    const fields = reader.fields(value, KIND);
    const properties = fields?.entries('properties') ?? [];
    return {
      name: key,
      index,
      count: fields?.get('count'),
      properties,
      keys: ['id', ...properties.map((property) => property.key.text)],
      handlers: (fields?.entries('on') ?? []).map((handler) => ({
        event: handler.key,
        steps: each(reader, handler.value, STEP, (step) => readStep(reader, step)),
      })),
    };
  });
  const names = kinds.map(({ name }) => name.text);
  for (const kind of kinds) {
    const steps = stepsOf([kind]);
    checkProperties(reader, kind, [...kind.properties, ...steps.flatMap(({ set }) => set)]);
    for (const { kind: name, set } of steps.flatMap(({ spawns }) => spawns)) {
      const spawned = kinds[names.indexOf(name.text)];
      if (spawned) checkProperties(reader, spawned, set);
      else
        reader.diagnostics.error(
          name,
          'unknown_name',
          `there is no kind ${quote(name.text)}${didYouMean(name.text, names)}`,
        );
    }
  }
  checkEvents(reader, kinds);
  return kinds;
}
