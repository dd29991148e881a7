// Lowers the nodes of the graph, each after those that it requires.
import { getOrAdd } from '../common/collections.js';
import { quote } from '../common/names.js';
import type { Steps } from '../common/steps.js';
import { contextOf } from '../expression/feel/lower/collections.js';
import { and, choose, type Expr, NOTHING, noted } from '../expression/tree.js';
import { cellOf } from '../model/assemble.js';
import { type Assembly, Block, type Logic, logicOf, type Scope } from './assembly.js';
import { callableOf, declaredType, heldTo, heldToVariable, readBoxed } from './boxed.js';
import { isNull, nullBecause } from './coercion.js';
import { type DmnFile, descendantsOf, descriptionOf } from './elements.js';
import { type Callable, expandable, functionValue, recursive } from './functions.js';
import { type DmnNode, inOrder, isGiven } from './graph.js';
import { fieldsOf } from './inputs.js';
import { namesFor } from './names.js';
import { ANY_TYPE, type DmnType } from './types.js';

/** What is the same for every model of one load. */
export interface Graph {
  /** The name of each node's value or input. */
  readonly nameOf: (node: DmnNode) => string;
  readonly inputsIn: (file: DmnFile) => ReadonlyMap<string, DmnNode>;
}

const isFunction = ({ kind }: DmnNode): boolean => kind === 'businessKnowledgeModel' || kind === 'decisionService';
const NO_NAMES = { find: () => undefined, all: () => [] };

export class NodeReader {
  private readonly done = new Map<DmnNode, Expr>();

  /** The request gives what is `given`. */
  constructor(
    private readonly assembly: Assembly,
    private readonly graph: Graph,
    private readonly given: ReadonlyMap<DmnNode, DmnType>,
  ) {}

  /** A structure is put together from its fields, and is null if they all are. */
  private input(node: DmnNode, name: string, type: DmnType): Expr {
    const { assembly } = this;
    const input = assembly.inputs.get(name);
    if (input) return cellOf(input);
    const fields = new Map(fieldsOf(type).map(([key, field]) => [key, this.input(node, `${name}.${key}`, field)]));
    if (fields.size === 0) return nullBecause(`${quote(name)} is not an input of this service, so it is null`);
    const isEmpty = and([...fields.values()].map(isNull));
    const none = nullBecause(`no field of ${quote(name)} has a value, so it is null`);
    const whole = choose(isEmpty, none, contextOf([...fields.keys()], [...fields.values()]), type.type);
    const own = { name: assembly.freshName(name) };
    return assembly.add(own.name, node.element, logicOf(own, 'given field by field', noted(whole, { fields })));
  }

  lookUp(node: DmnNode): Expr | undefined {
    const type = this.given.get(node);
    return type ? getOrAdd(this.done, node, () => this.input(node, node.name, type)) : this.done.get(node);
  }

  private scopeOf(node: DmnNode, name: string, lookUp: (node: DmnNode) => Expr | undefined): Scope {
    const { assembly, graph } = this;
    const { file } = node;
    const bare = {
      assembly,
      file,
      name,
      path: graph.nameOf(node),
      isShared: false,
      type: declaredType({ assembly, file }, node.variable),
    };
    return {
      ...bare,
      names: node.kind === 'decisionService' ? NO_NAMES : namesFor(bare, node, graph.inputsIn(file), lookUp),
    };
  }

  private *decision(scope: Scope, { logic }: DmnNode): Steps<Logic> {
    return heldToVariable(yield* readBoxed(scope, logic), scope);
  }

  /** Its decisions are lowered again, with the arguments in the place of its inputs. */
  private serviceOf(service: DmnNode, returns: DmnType): Callable {
    const { assembly, graph } = this;
    const { parameters, requires, element } = service;
    const isOutside = (node: DmnNode): boolean => parameters.includes(node) || isFunction(node) || isGiven(node);
    const inner = inOrder(requires, isOutside, assembly.diagnostics).filter((node) => !isOutside(node));
    const reader = this;
    return {
      at: element,
      parameters: parameters.map((node) => [node.name, declaredType({ assembly, file: node.file }, node.variable)]),
      size: inner.reduce((size, node) => size + [...descendantsOf(node.element)].length, 1),
      *body(scope, args) {
        const block = new Block();
        const own = new Map(parameters.map((node, index) => [node, args[index] ?? NOTHING]));
        const lookUp = (node: DmnNode): Expr | undefined => own.get(node) ?? reader.lookUp(node);
        for (const node of inner) {
          const name = assembly.freshName(`${scope.name}.${graph.nameOf(node)}`);
          const within = { ...reader.scopeOf(node, name, lookUp), isShared: true };
          own.set(node, block.share(within, node.element, yield* reader.decision(within, node)));
        }
        const results = requires.map((node) => lookUp(node) ?? NOTHING);
        const result =
          results.length === 1
            ? (results[0] as Expr)
            : contextOf(
                requires.map(({ name }) => name),
                results,
              );
        const words = `the result of ${requires.map(({ name }) => name).join(', ')}`;
        return block.close(scope, element, heldTo(logicOf(scope, words, result), returns, scope));
      },
    };
  }

  private *knowledge(scope: Scope, node: DmnNode): Steps<Expr> {
    const { logic, element, name } = node;
    const returns = scope.type?.returns ?? ANY_TYPE;
    const add = (value: Logic): Expr => this.assembly.add(scope.name, element, value, descriptionOf(element));
    if (node.kind !== 'decisionService' && logic === undefined)
      return add(logicOf(scope, 'null', nullBecause(`the knowledge model ${quote(name)} has no logic, so it is null`)));
    const callable = logic ? callableOf(scope, logic, returns) : this.serviceOf(node, returns);
    const value = yield* recursive(scope, name, (inner) => functionValue(inner, callable));
    return value.expr().kind === 'let' ? add(value) : expandable(scope, callable, add(value));
  }

  /** `nodes` are in order. Each of `wanted` gets a value, even if it is given. */
  *read(wanted: readonly DmnNode[], nodes: readonly DmnNode[]): Steps<void> {
    const { assembly, graph, given } = this;
    for (const node of nodes) {
      if (given.has(node) && !wanted.includes(node)) continue;
      const scope = this.scopeOf(node, graph.nameOf(node), (other) => this.lookUp(other));
      const add = (logic: Logic): Expr => assembly.add(scope.name, node.element, logic, descriptionOf(node.element));
      if (given.has(node)) add(logicOf(scope, 'given by the caller', this.lookUp(node) ?? NOTHING));
      else
        this.done.set(
          node,
          isFunction(node) ? yield* this.knowledge(scope, node) : add(yield* this.decision(scope, node)),
        );
    }
  }
}
