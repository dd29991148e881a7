// The names that an agent's expressions can see, and the lowering of one expression among them.
import type { DocumentNode } from '../../common/document.js';
import { didYouMean, nearMiss, quote } from '../../common/names.js';
import { readFormula } from '../../expression/feel/index.js';
import { extended } from '../../expression/feel/lower/context.js';
import {
  call,
  childrenOf,
  contains,
  type Expr,
  literal,
  NOTHING,
  noted,
  read,
  slot,
  type Variable,
  variablesOf,
} from '../../expression/tree.js';
import { describeType, INTEGER, listType, mayBe, type Type } from '../../expression/types.js';
import type { ValueScope } from '../kinds/kind.js';
import { CHANCE, drawnValue } from './chance.js';
import { type KindDeclaration, stepsOf, TICK } from './declarations.js';
import { ALL_FILLED, dataSlot, type Filled, senderSlot, type Typing } from './typing.js';
import type { Agent, World } from './world.js';

export type AgentScope = Omit<ValueScope, 'name' | 'wordings'>;

export const WORLD: Variable = { name: 'world', isAmbient: true };
export const SELF: Variable = { name: 'self' };
/** The agent's properties, as its own steps have left them. */
export const OWN: Variable = { name: 'own' };
export const EVENT: Variable = { name: 'event' };
export const SENDER: Variable = { name: 'sender' };
export const RESERVED = [TICK, SELF.name, EVENT.name, SENDER.name];

const tickOf = (world: World): number => world.tick;
const agentsOf = (world: World, kind: number): unknown => world.agentsOf(kind);
const reflectionOf = (world: World, agent: Agent): unknown => world.reflectionOf(agent);

export class Scene {
  constructor(
    readonly scope: AgentScope,
    readonly kinds: readonly KindDeclaration[],
    readonly typing: Typing,
  ) {}

  with(names: Iterable<readonly [string, Expr]>): Scene {
    const scope = { ...this.scope, names: extended(this.scope.names, new Map(names)) };
    return new Scene(scope, this.kinds, this.typing);
  }

  /** With the tick, and each kind as a list. */
  inWorld(isFilled: Filled = ALL_FILLED): Scene {
    const lists = this.kinds.map((kind): [string, Expr] => {
      const type = listType(this.typing.agentType(kind, isFilled), kind.name.text);
      return [kind.name.text, call({ apply: agentsOf }, [read(WORLD), literal(kind.index)], type)];
    });
    return this.with([[TICK, call({ apply: tickOf }, [read(WORLD)], INTEGER)], ...lists]);
  }

  as(kind: KindDeclaration, isFilled: Filled = ALL_FILLED): Scene {
    const type = this.typing.agentType(kind, isFilled);
    const own = [...((type.kind === 'context' && type.fields) || [])];
    const fields = new Map(own.map(([key, inner], place) => [key, slot(OWN, place, inner)]));
    const self = noted(call({ apply: reflectionOf }, [read(WORLD), read(SELF)], type), { fields });
    return this.inWorld(isFilled).with([[SELF.name, self]]);
  }

  hearing(event: string): Scene {
    const send = stepsOf(this.kinds)
      .flatMap(({ sends }) => sends)
      .find((each) => each.event.text === event);
    if (send === undefined) return this.with([EVENT, SENDER].map((variable) => [variable.name, read(variable)]));
    const fields = send.data.map(({ key }): [string, Type] => [
      key.text,
      this.typing.typeOf(dataSlot(event, key.text), ALL_FILLED),
    ]);
    return this.with([
      [EVENT.name, read(EVENT, { kind: 'context', fields: new Map(fields) })],
      [SENDER.name, read(SENDER, this.typing.typeOf(senderSlot(event), ALL_FILLED))],
    ]);
  }

  /** A function's parameter has no type, so a slip in `a.sweetness` would otherwise wait for the run. */
  private checkUntyped(node: DocumentNode, expr: Expr): void {
    const [, key] =
      expr.kind === 'call' && expr.native.name === 'property' && expr.type.kind === 'any' ? expr.args : [];
    const name = key?.kind === 'literal' ? String(key.value) : undefined;
    const known = this.kinds.flatMap(({ keys }) => keys);
    if (name !== undefined && !known.includes(name) && name.length > 3 && nearMiss(name, known))
      this.scope.diagnostics.error(
        node,
        'unknown_name',
        `no agent has a property ${quote(name)}${didYouMean(name, known)}`,
      );
    for (const child of childrenOf(expr)) this.checkUntyped(node, child);
  }

  /** With `conditionOf`, the words for what needs it to be true or false. */
  expression(node: DocumentNode, conditionOf?: string): Expr {
    const { diagnostics } = this.scope;
    const errorsBefore = diagnostics.errorCount;
    const { expr } = readFormula(this.scope, node, conditionOf);
    if (diagnostics.errorCount === errorsBefore) this.checkUntyped(node, expr);
    // How often a function is called is not for an author to know, so neither would be the draws.
    if (contains(expr, (part) => part.kind === 'function' && variablesOf(part).has(CHANCE)))
      diagnostics.error(
        node,
        'unsupported',
        'random() and pick() cannot be used inside a function; draw into a property first',
      );
    return expr;
  }

  count(node: DocumentNode): Expr {
    const expr = this.value('count', node, true) ?? NOTHING;
    if (!mayBe(expr.type, 'number'))
      this.scope.diagnostics.error(node, 'type_mismatch', `"count" must be a number, not ${describeType(expr.type)}`);
    return expr;
  }

  /** An expression or a distribution. Undefined if it has an error. */
  value(name: string, node: DocumentNode, isWhole = false): Expr | undefined {
    const { diagnostics } = this.scope;
    const errorsBefore = diagnostics.errorCount;
    const isEmptyList = node.kind === 'list' && node.items.length === 0;
    const expr = isEmptyList
      ? literal([], listType({ kind: 'null' }))
      : node.kind === 'mapping'
        ? drawnValue(this.scope, name, node, isWhole)
        : this.expression(node);
    return diagnostics.errorCount === errorsBefore ? expr : undefined;
  }
}
