// Compiles a model's `agents`, `measures` and `ticks`.

import { once } from '../../common/collections.js';
import { Diagnostics } from '../../common/diagnostics.js';
import { type Entry, toJson } from '../../common/document.js';
import { evaluationError, placed } from '../../common/errors.js';
import { quote } from '../../common/names.js';
import { type Fields, Reader } from '../../common/reader.js';
import type { Steps } from '../../common/steps.js';
import { namesForParser } from '../../expression/feel/parse.js';
import { compileExpression, FRAME } from '../../expression/generate.js';
import {
  type Binding,
  call,
  type Expr,
  list,
  literal,
  read,
  UNKNOWN,
  type Variable,
  variablesOf,
} from '../../expression/tree.js';
import { ANY, BOOLEAN } from '../../expression/types.js';
import type { AgentModel, Behaviour, Kind } from '../model.js';
import { CHANCE, CHANCE_FUNCTIONS, doubtExactDraw } from './chance.js';
import { type KindDeclaration, readKinds, stepsOf, TICK } from './declarations.js';
import { type AgentScope, EVENT, RESERVED, Scene, SELF, SENDER, WORLD } from './scene.js';
import { asSelf, assigned, lowerSteps, settingNow } from './steps.js';
import { type Filled, propertySlot, Typing } from './typing.js';
import { headcount } from './world.js';

/** Each pass carries a type one property further, so only a very long chain of them needs more. */
const MOST_PASSES = 50;
const AGENTS: Variable = { name: 'agents' };

/** The loop is in the tree, so that what is the same for every agent, such as a count of them, is computed once. */
function forEach(body: Expr): Expr {
  return {
    kind: 'loop',
    mode: 'every',
    over: [{ variable: SELF, value: read(AGENTS) }],
    body: asSelf(body),
    type: BOOLEAN,
  };
}

class Lowerer {
  readonly exprs: Expr[] = [];

  constructor(private readonly scene: Scene) {}

  private behaviour(place: string, parameters: readonly Variable[], expr: Expr): Behaviour {
    this.exprs.push(expr);
    const code = once(() => compileExpression([FRAME, WORLD, CHANCE, ...parameters], expr, 'own'));
    return (world, first, second, third) => {
      const { run } = world;
      run.place = place;
      try {
        const result = code()(run, world.frame, world, world.chance, first, second, third);
        if (result === UNKNOWN) throw UNKNOWN;
        return result;
      } catch (error) {
        const cause = error === UNKNOWN ? evaluationError('it reads an input that a constraint leaves open') : error;
        throw placed(cause, `${place}, at tick ${world.tick}`);
      }
    };
  }

  private countOf({ name, count }: KindDeclaration): Expr {
    const isSpawned = stepsOf(this.scene.kinds.filter((other) => other.name !== name)).some(({ spawns }) =>
      spawns.some(({ kind }) => kind.text === name.text),
    );
    return count
      ? call({ apply: headcount, needsRun: true }, [this.scene.count(count)], ANY)
      : literal(isSpawned ? 0 : 1);
  }

  kind(kind: KindDeclaration): Kind {
    const { index, keys } = kind;
    const name = kind.name.text;
    const properties = kind.properties.map((entry, position) => {
      const isFilled: Filled = (other, place) => other.index < index || (other === kind && place <= position);
      const value = assigned(this.scene.as(kind, isFilled), kind, entry);
      return this.behaviour(`${name}.${entry.key.text}`, [AGENTS], forEach(settingNow(position + 1, value)));
    });
    const scene = this.scene.as(kind);
    const handlers = new Map(
      kind.handlers.map(({ event: { text }, steps }) => {
        const place = `${name} on ${text}`;
        const body = lowerSteps(text === TICK ? scene : scene.hearing(text), kind, text, steps);
        return [
          text,
          text === TICK
            ? this.behaviour(place, [AGENTS], forEach(body))
            : this.behaviour(place, [SELF, EVENT, SENDER], asSelf(body)),
        ];
      }),
    );
    const count = this.behaviour(name, [], this.countOf(kind));
    const links = keys.flatMap((key, place) => (scene.typing.mayHoldAgent(propertySlot(kind, key)) ? place : []));
    return { name, index, keys, links, count, properties, onTick: handlers.get(TICK), handlers };
  }

  /** A measure may use those before it, by any name that means nothing else. */
  measures(entries: readonly Entry[]): Behaviour {
    let scene = this.scene.inWorld();
    const bindings = entries.map(({ key, value: node }): Binding => {
      const [variable, value] = [{ name: key.text }, scene.expression(node)];
      if (variablesOf(value).has(CHANCE))
        scene.scope.diagnostics.error(node, 'unsupported', 'a measure only looks, so it cannot use random() or pick()');
      if (scene.typing.kindOf(value.type.kind === 'list' ? value.type.item : value.type))
        scene.scope.diagnostics.error(
          node,
          'type_mismatch',
          'a measure cannot be an agent; count them, or read a property such as .id',
        );
      if (!scene.scope.names.find(key.text)) scene = scene.with([[key.text, read(variable, value.type)]]);
      return { variable, value };
    });
    const body = list(bindings.map(({ variable }) => read(variable)));
    return this.behaviour('measures', [], { kind: 'let', bindings, body, type: body.type });
  }
}

function readTicks({ diagnostics }: AgentScope, fields: Fields): number | undefined {
  const ticks = fields.integer('ticks');
  if ((ticks ?? 0) < 0)
    diagnostics.error(fields.get('ticks') ?? fields.node, 'invalid_value', '"ticks" cannot be negative');
  return ticks;
}

export function* compileAgents(outer: AgentScope, fields: Fields): Steps<AgentModel | undefined> {
  const { diagnostics, reader } = outer;
  if (!fields.has('agents')) {
    const stray = fields.get('measures') ?? fields.get('ticks');
    return stray && diagnostics.error(stray, 'missing_key', '"measures" and "ticks" are for a model with "agents"');
  }
  const [kinds, measures] = [readKinds(reader, fields.entries('agents')), fields.entries('measures')];
  if (measures.length === 0) diagnostics.error(fields.node, 'missing_key', 'a model with "agents" needs "measures"');
  const taken = [...outer.names.all()].map((name) => name.split('.')[0]);
  for (const name of RESERVED.filter((each) => taken.includes(each)))
    diagnostics.error(
      fields.node,
      'duplicate_name',
      `agents use the name ${quote(name)}, so no input or value may have it`,
    );
  for (const { name } of kinds.filter(({ name }) => [...taken, ...RESERVED].includes(name.text)))
    diagnostics.error(name, 'duplicate_name', `${quote(name.text)} already means something else here`);

  const data = stepsOf(kinds).flatMap(({ sends }) => sends.flatMap((send) => send.data));
  const names = [
    ...kinds.flatMap(({ name, keys }) => [name.text, ...keys]),
    ...[...measures, ...data].map(({ key }) => key.text),
  ];
  const scope: AgentScope = {
    ...outer,
    parserNames: [...outer.parserNames, ...namesForParser(names)],
    functions: new Map([...CHANCE_FUNCTIONS, ...(outer.functions ?? [])]),
    parsed: { Expression: new Map(), UnaryTests: new Map() },
  };
  const text = JSON.stringify(['agents', 'measures', 'ticks'].map((key) => [fields.get(key) ?? []].flat().map(toJson)));
  const typing = new Typing(kinds, text);
  for (let pass = 0; pass === 0 || typing.hasGrown; pass++) {
    if (pass === MOST_PASSES)
      return diagnostics.error(
        fields.node,
        'unsupported',
        'the properties are set from each other in too long a chain',
      );
    // What is wrong while types are half known may be right in the end.
    const unheard = new Diagnostics();
    const trial = new Lowerer(
      new Scene({ ...scope, diagnostics: unheard, reader: new Reader(unheard) }, kinds, typing),
    );
    typing.hasGrown = false;
    for (const kind of kinds) {
      trial.kind(kind);
      yield;
    }
  }
  typing.isSettled = true;
  for (const property of kinds.flatMap(({ properties }) => properties)) doubtExactDraw(diagnostics, property, text);
  // Parsed again, since the parser has doubts of its own to tell.
  const lowerer = new Lowerer(
    new Scene({ ...scope, parsed: { Expression: new Map(), UnaryTests: new Map() } }, kinds, typing),
  );
  return {
    kinds: kinds.map((kind) => lowerer.kind(kind)),
    measures: measures.map(({ key }) => key.text),
    measure: lowerer.measures(measures),
    ticks: readTicks(scope, fields),
    exprs: lowerer.exprs,
    usesChance: lowerer.exprs.some((expr) => variablesOf(expr).has(CHANCE)),
    text,
  };
}
