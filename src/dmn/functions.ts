// Functions: a knowledge model, a boxed function or a decision service, as a value and in the place of a call.
import { quote } from '../common/names.js';
import type { Position } from '../common/position.js';
import { finish, type Steps } from '../common/steps.js';
import { functionOf } from '../expression/feel/lower/calls.js';
import { extended } from '../expression/feel/lower/context.js';
import { and, choose, type Expr, NOTHING, noted, read, type Variable, variablesOf } from '../expression/tree.js';
import { FUNCTION } from '../expression/types.js';
import { Block, exprOf, inside, isClosed, type Logic, logicOf, mapped, type Scope } from './assembly.js';
import { coerced, wasTaken } from './coercion.js';
import type { DmnType } from './types.js';

export interface Callable {
  readonly at: Position;
  readonly parameters: readonly (readonly [name: string, type: DmnType])[];
  /** How many elements its body has. */
  readonly size: number;
  /** `scope` names the arguments. */
  body(scope: Scope, args: readonly Expr[]): Steps<Logic>;
}

/** A larger body is called, not expanded, since expanding it cannot pause. */
const LARGEST_EXPANDED = 5000;
/** Calls that call others multiply, so past this many in a model they stay calls. */
const MOST_EXPANDED = 500;

/** An argument that is not of its parameter's type makes the call null. */
function* applied(scope: Scope, { at, parameters, body }: Callable, args: readonly Expr[]): Steps<Logic> {
  const block = new Block();
  const taken: Expr[] = [];
  const values = parameters.map(([name, type], index) => {
    const share = (expr: Expr): Expr => {
      const own = inside(scope, name);
      return block.share(own, at, logicOf(own, `the argument ${name}`, expr));
    };
    const given = share(args[index] ?? NOTHING);
    const checked = coerced(given, type, `the argument ${quote(name)} of ${quote(scope.path)}`);
    if (checked === given) return given;
    const value = share(checked);
    taken.push(wasTaken(given, value));
    return value;
  });
  const names = extended(scope.names, new Map(parameters.map(([name], index) => [name, values[index] as Expr])));
  const logic = yield* body({ ...scope, names }, values);
  if (taken.length === 0) return block.close(scope, at, logic);
  const result = inside(scope, 'result');
  const value = exprOf(result, at, logic);
  return block.close(scope, at, {
    ...logicOf(scope, 'its result', choose(and(taken), value, NOTHING, value.type)),
    text: logic.text,
  });
}

/** Lowers what may call itself as `name`. */
export function* recursive(scope: Scope, name: string, lower: (scope: Scope) => Steps<Logic>): Steps<Logic> {
  const variable: Variable = { name };
  const self = read(variable, FUNCTION);
  const logic = yield* lower({ ...scope, names: extended(scope.names, new Map([[name, self]])) });
  if (logic.reads || !variablesOf(logic.expr()).has(variable)) return logic;
  return mapped(logic, (value) => ({ kind: 'let', bindings: [{ variable, value }], body: self, type: FUNCTION }));
}

export function* functionValue(scope: Scope, callable: Callable): Steps<Logic> {
  const variables = callable.parameters.map(([name]): Variable => ({ name }));
  const inner = { ...scope, name: scope.assembly.freshName(`${scope.name}()`), isShared: true };
  const logic = yield* applied(
    inner,
    callable,
    variables.map((variable) => read(variable)),
  );
  const words = `a function of (${variables.map(({ name }) => name).join(', ')})`;
  return logicOf(scope, words, functionOf(variables, exprOf(inner, callable.at, logic)));
}

/** In the order of the parameters. Undefined for a call that does not fit, which says so when it is run. */
function arranged(
  { parameters }: Callable,
  args: readonly Expr[],
  names: readonly string[] | undefined,
): readonly Expr[] | undefined {
  if (names === undefined) return args.length === parameters.length ? args : undefined;
  const fits = names.every((name) => parameters.some(([known]) => known === name));
  return fits ? parameters.map(([name]) => args[names.indexOf(name)] ?? NOTHING) : undefined;
}

/** The function `value`, whose calls become values of the model where their arguments can. */
export function expandable(scope: Scope, callable: Callable, value: Expr): Expr {
  const { assembly } = scope;
  const expand = (args: readonly Expr[], names: readonly string[] | undefined): Expr | undefined => {
    const given = arranged(callable, args, names);
    const isAffordable = callable.size <= LARGEST_EXPANDED && assembly.expansions < MOST_EXPANDED;
    if (!given?.every(isClosed) || !isAffordable) return undefined;
    assembly.expansions++;
    const call = { ...scope, name: assembly.freshName(`${scope.name}(...)`), isShared: true };
    return new Block().share(call, callable.at, finish(applied(call, callable, given)));
  };
  return noted(value, { expand });
}
