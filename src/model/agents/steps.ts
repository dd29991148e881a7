// Lowers an agent's steps to the tree, as calls that change the world.

import type { Entry } from '../../common/document.js';
import { quote } from '../../common/names.js';
import { contextOf } from '../../expression/feel/lower/collections.js';
import type { Value } from '../../expression/feel/runtime/values.js';
import type { Run } from '../../expression/run.js';
import {
  type Binding,
  call,
  choose,
  deciding,
  type Expr,
  list,
  literal,
  type Native,
  NOTHING,
  outcomesOf,
  read,
  sequence,
  TRUE,
  type Variable,
} from '../../expression/tree.js';
import { ANY, BOOLEAN, describeType, mayBe } from '../../expression/types.js';
import { type KindDeclaration, type Send, type Spawn, type Step, TICK } from './declarations.js';
import { OWN, type Scene, SELF, WORLD } from './scene.js';
import { ALL_FILLED, dataSlot, propertySlot, senderSlot } from './typing.js';
import { type Agent, headcount, setNow, type World } from './world.js';

const EFFECT: Variable = { name: 'effect', isAmbient: true, isVolatile: true };

const ownOf = ({ next }: Agent): unknown => next;
const setLater = (world: World, agent: Agent, place: number, value: Value): void => world.setLater(agent, place, value);
const send = (world: World, sender: Agent, to: Value, event: string, data: Value): void =>
  world.send(sender, to, event, data);
const spawn = (world: World, _parent: Agent, kind: number, given: number[], values: Value[]): void =>
  world.spawn(kind, given, values);
const remove = (world: World, agent: Agent): void => world.remove(agent);

const roundsOf = (run: Run, count: Value): unknown[] => new Array(headcount(run, count));

/** It reads what is volatile, which keeps it from being taken for the same in every round of a loop, and so done only once. */
const effect = (apply: Native['apply'], ...args: Expr[]): Expr =>
  call({ apply }, [read(WORLD), read(SELF), ...args, read(EFFECT)], ANY);

export const settingNow = (place: number, value: Expr): Expr =>
  call({ apply: setNow }, [read(SELF), literal(place), value], ANY);

export function asSelf(body: Expr): Expr {
  const bindings = [{ variable: OWN, value: call({ apply: ownOf }, [read(SELF)], ANY) }];
  return { kind: 'let', bindings, body: sequence([body], TRUE), type: BOOLEAN };
}

/** Lowers what is put in a property, and notes its type. */
export function assigned(scene: Scene, kind: KindDeclaration, { key, value }: Entry, isOwn = false): Expr {
  const {
    typing,
    scope: { diagnostics },
  } = scene;
  if (value.kind === 'scalar' && /^(\+|[-*/]=)/.test(value.text))
    return diagnostics.error(value, 'syntax', `write the whole new value, as in self.${key.text} + 1`) ?? NOTHING;
  const expr = scene.value(key.text, value);
  if (expr === undefined) return NOTHING;
  const slot = propertySlot(kind, key.text);
  if (expr.type.kind === 'list' && typing.holdsOne(slot)) typing.misplacedLists.add(value);
  typing.put(slot, expr, (each) => isOwn && each.kind === 'slot' && kind.keys[each.index] === key.text);
  if (typing.isSettled && typing.misplacedLists.has(value))
    diagnostics.error(
      value,
      'type_mismatch',
      `${quote(key.text)} is one value, and this is a list; sum it, or take one agent, as in shop[1].price`,
    );
  for (const outcome of outcomesOf(expr)) {
    const meant =
      outcome.kind === 'literal' && typeof outcome.value === 'string' && typing.meantBy(slot, outcome.value);
    if (meant)
      diagnostics.doubt(
        value,
        'suspicious_text',
        `nothing looks for the ${key.text} ${quote(String(outcome.value))}; did you mean ${quote(meant)}?`,
      );
  }
  return expr;
}

function lowerSend(scene: Scene, kind: KindDeclaration, { event, to, data }: Send): Expr {
  const { typing, scope } = scene;
  const receivers = scene.value('to', to) ?? NOTHING;
  let { type } = receivers;
  while (type.kind === 'list') type = type.item;
  const receiver = typing.kindOf(type);
  const handles = ({ handlers }: KindDeclaration): boolean => handlers.some((each) => each.event.text === event.text);
  if (!mayBe(type, 'context'))
    scope.diagnostics.error(
      to,
      'type_mismatch',
      `"to" must be an agent, a list of them or null, not ${describeType(type)}`,
    );
  else if (receiver && !handles(receiver) && scene.kinds.some(handles))
    scope.diagnostics.error(event, 'unknown_name', `${quote(receiver.name.text)} does not handle ${quote(event.text)}`);
  typing.put(senderSlot(event.text), read(SELF, typing.agentType(kind, ALL_FILLED)));
  const values = data.map(({ key, value }) => {
    const expr = scene.value(key.text, value);
    if (expr) typing.put(dataSlot(event.text, key.text), expr);
    return expr ?? NOTHING;
  });
  return effect(
    send,
    receivers,
    literal(event.text),
    contextOf(
      data.map(({ key }) => key.text),
      values,
    ),
  );
}

function lowerSpawn(scene: Scene, { kind: name, count, set }: Spawn): Expr {
  const kind = scene.kinds.find((each) => each.name.text === name.text);
  if (kind === undefined) return NOTHING;
  const places = set.map(({ key }) => kind.keys.indexOf(key.text));
  const one = effect(
    spawn,
    literal(kind.index),
    literal(places),
    list(set.map((entry) => assigned(scene, kind, entry))),
  );
  if (count === undefined) return one;
  const rounds = call({ apply: roundsOf, needsRun: true }, [scene.count(count)], ANY);
  return {
    kind: 'loop',
    mode: 'every',
    over: [{ variable: { name: 'round' }, value: rounds }],
    body: sequence([one], TRUE),
    type: BOOLEAN,
  };
}

/** All of a step reads the agent as the step found it, so its properties are written last. */
function lowerEffects(scene: Scene, kind: KindDeclaration, event: string, step: Step): Expr {
  const bindings = step.set.map(
    (entry): Binding => ({ variable: { name: entry.key.text }, value: assigned(scene, kind, entry, true) }),
  );
  const writes = bindings.map(({ variable }) => {
    const place = kind.keys.indexOf(variable.name);
    return event === TICK ? effect(setLater, literal(place), read(variable)) : settingNow(place, read(variable));
  });
  const effects = [
    ...step.sends.map((each) => lowerSend(scene, kind, each)),
    ...step.spawns.map((each) => lowerSpawn(scene, each)),
    ...writes,
    ...(step.removes ? [effect(remove)] : []),
  ];
  return { kind: 'let', bindings, body: sequence(effects, NOTHING), type: ANY };
}

/** An agent that has removed itself takes no more steps. */
export function lowerSteps(scene: Scene, kind: KindDeclaration, event: string, steps: readonly Step[]): Expr {
  const lowered = steps.map((step) => {
    const { when, removes } = step;
    const condition = when ? deciding(scene.expression(when, '"when"'), when.kind === 'scalar' ? when.text : '') : TRUE;
    return { condition, removes, effects: lowerEffects(scene, kind, event, step) };
  });
  return lowered.reduceRight(
    (rest, { condition, removes, effects }) =>
      removes ? choose(condition, effects, rest, ANY) : sequence([choose(condition, effects, NOTHING, ANY)], rest),
    NOTHING,
  );
}
