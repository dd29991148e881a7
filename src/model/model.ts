// A compiled model: typed inputs, and named values computed from them.

import type { JsonObject } from '../common/json.js';
import type { Position } from '../common/position.js';
import type { Declared } from '../expression/declared/declared.js';
import type { FeelScope, Formula } from '../expression/feel/index.js';
import type { Value } from '../expression/feel/runtime/values.js';
import type { FunctionWriter } from '../expression/generate.js';
import type { Run } from '../expression/run.js';
import type { Expr, UNKNOWN, Variable } from '../expression/tree.js';
import type { Type } from '../expression/types.js';
import type { Decision } from '../wire/evaluate.js';
import type { Chance } from './distributions/families.js';

export type Cell = Value | typeof UNKNOWN;

/** What generated code reads a model's inputs and values through. */
export interface Cells {
  readonly run: Run;
  readonly cells: (Cell | undefined)[];
  compute(index: number): Cell;
}

export type Computation = (run: Run, frame: Cells) => Cell;

export interface Input {
  readonly name: string;
  /** Of its cell. Inputs come first, in the order declared. */
  readonly index: number;
  readonly declared: Declared;
  /** To be told whenever the default is used. */
  readonly doubtsOfDefault?: readonly string[];
  readonly question?: string | undefined;
  readonly cost: number;
  /** Whether advice may change it, or in which one direction. */
  readonly changeable?: boolean | 'up' | 'down' | undefined;
}

/** Text with values in it. Each part gives text. */
export interface Wording {
  readonly text: string;
  readonly parts: readonly Expr[];
}

/** A case, a row, an answer in a tree or a criterion. */
export interface Branch {
  readonly id: string;
  readonly kind: 'case' | 'row' | 'branch' | 'criterion';
  readonly at: Position;
  /** For a row: `line 4`, or `cell C4` in a grid. */
  readonly place?: string;
  readonly title?: string | undefined;
  readonly source?: string | undefined;
  /** The words of a policy that it rests on. */
  readonly quote?: string | undefined;
  /** Why a case was taken, or why a criterion failed. */
  readonly reason?: Wording | undefined;
  /** In plain words. */
  readonly text: string;
  readonly condition: Expr;
  readonly result?: Expr;
  /** What it leads on to. */
  readonly next?: Choice | undefined;
  /** Of a criterion; or, where only one row may pass, what rows that may pass together share. */
  readonly group?: string;
}

export interface Choice {
  readonly at: Position;
  /** `first`: the first branch that holds answers. `unique`: only one may. `all`: each does. `criteria`: none needs to. */
  readonly mode: 'first' | 'unique' | 'all' | 'criteria';
  /** Others use it too, so a branch that is not reached here may be there. */
  readonly isShared?: boolean;
  /** For `check` to pass on. */
  readonly advice?: string | undefined;
  /** For a table: the rows that pass, or none while that is unknown. */
  passing?(frame: Cells): readonly Branch[];
  /** For a table: whether it is known that none does. */
  passesNone?(frame: Cells): boolean;
  /** Where it is meant to answer, if not everywhere. What it leaves out elsewhere is no gap. */
  readonly expected?: Expr;
  readonly branches: readonly Branch[];
}

/** With those that they lead on to. */
export function branchesOf(choice: Choice | undefined): Branch[] {
  return choice?.branches.flatMap((branch) => [branch, ...branchesOf(branch.next)]) ?? [];
}

export interface Tracer {
  readonly frame: Cells;
  evaluate(expr: Expr): Cell;
  /** The formula with the actual values in the place of its names. */
  filled(formula: Formula): string;
  show(cell: Cell): string;
}

export interface Traced {
  /** How the value came about, in words. */
  readonly text: string;
  readonly details?: JsonObject;
  /** The ids of the branches that held. */
  readonly taken?: readonly string[];
}

/** How a column of a plain table was understood. */
export interface ColumnReading {
  readonly name: string;
  readonly role: 'condition' | 'result';
  readonly type: string;
  readonly at: Position;
  readonly text: string;
}

/** For generated code that answers from a table in which the first row that passes does. */
export interface DirectRows {
  readonly row: Variable;
  /** What the row of values holds. */
  readonly slots: readonly Expr[];
  readonly keys: readonly string[];
  /** Row after row, as JSON. */
  readonly results: readonly unknown[];
  /**
   * Takes the names of values that are all known and not null. Returns the name of the position of the row that
   * answers, which is -1 unless that row is one of constants, with no doubt.
   */
  writeSearch(writer: FunctionWriter, values: readonly string[]): string;
}

/** What each kind of value provides. */
export interface Definition {
  readonly kind: 'expression' | 'cases' | 'first' | 'table' | 'tree' | 'criteria' | 'score';
  readonly type: Type;
  /** Its whole meaning. Asked for only when needed, since a table's is large. */
  expr(): Expr;
  /** A faster way to compute it than by its tree. */
  readonly computation?: Computation;
  choice?(): Choice;
  direct?(): DirectRows | undefined;
  /** For a plain table. */
  readonly columns?: readonly ColumnReading[] | undefined;
  /** For a table, whose tree is too large to search for that. */
  readonly readsClock?: boolean;
  /** In plain words. */
  readonly text: string;
  trace(tracer: Tracer, value: Cell): Traced;
}

export interface ModelValue {
  readonly name: string;
  readonly index: number;
  readonly at: Position;
  readonly description: string | undefined;
  readonly definition: Definition;
  /** Every doubt about its text, whichever branch it is in. */
  readonly doubts?: readonly string[];
  /** Replaces itself with generated code on first use. */
  computation: Computation;
}

export interface Constraint {
  readonly at: Position;
  readonly name: string | undefined;
  readonly code: string | undefined;
  readonly message: string | undefined;
  readonly input: Input | undefined;
  readonly guard: Formula | undefined;
  /** With the input that it names, if it is just that. */
  readonly each: (Formula & { readonly input: Input | undefined }) | undefined;
  readonly effects: Partial<Record<'one_of' | 'check' | 'set' | 'append', Formula>> & {
    readonly require: boolean;
    readonly forbid: boolean;
  };
  readonly inner: readonly Constraint[];
}

export interface Distribution {
  readonly at: Position;
  /** Gives a `Sampler`. */
  readonly sampler: Expr;
}

/** What an agent's code runs in. */
export interface Stage {
  readonly run: Run;
  readonly frame: Cells;
  readonly chance: Chance;
  readonly tick: number;
}

/** An event's handler takes the agent, the data and the sender. What is done to each of a kind takes the list of them. */
export type Behaviour = (stage: Stage, first?: unknown, second?: unknown, third?: unknown) => unknown;

export interface Kind {
  readonly name: string;
  readonly index: number;
  /** `id`, and then its properties. */
  readonly keys: readonly string[];
  /** The places of those that may hold an agent. */
  readonly links: readonly number[];
  readonly count: Behaviour;
  /** Each gives one property its first value. */
  readonly properties: readonly Behaviour[];
  readonly onTick: Behaviour | undefined;
  readonly handlers: ReadonlyMap<string, Behaviour>;
}

export interface AgentModel {
  readonly kinds: readonly Kind[];
  readonly measures: readonly string[];
  /** Gives them all, in that order. */
  readonly measure: Behaviour;
  readonly ticks: number | undefined;
  /** All that it computes, to find the inputs that it needs. */
  readonly exprs: readonly Expr[];
  readonly usesChance: boolean;
  /** As it was written, to tell two versions apart. */
  readonly text: string;
}

/** A table that is a ruleset by itself. */
export interface StandaloneTable {
  readonly columns: ReadonlyMap<string, Type>;
  /** The cell that says whether the request had any input, which a table with paths may ask. Not in a plain table. */
  readonly anyInputCell?: number;
  /** The result that fills a reply's `reason`. */
  readonly reason?: ModelValue | undefined;
}

/** A DMN model is lenient: an absent input is null, and so is a value that fails. Each such null is told of. */
export interface Dmn {
  /** The same model, where an absent input is unknown. That one has none. */
  readonly asking: Model | undefined;
  /** What its decisions go by, in any file. An input of such a name was meant to count, and does not. */
  readonly decided: ReadonlySet<string>;
  /** The names of its imports, under which Drools nests their inputs. */
  readonly imports: ReadonlySet<string>;
  /** Each decision service, by name, as a model of its own. */
  readonly services: ReadonlyMap<string, Model>;
}

export interface Model {
  readonly kind: 'model';
  readonly description: string | undefined;
  readonly inputs: readonly Input[];
  readonly inputsByName: ReadonlyMap<string, Input>;
  /** As a request may name it. A plain table takes several spellings. */
  readonly inputNamed: (name: string) => Input | undefined;
  /** What comes before each dot in the inputs' names. */
  readonly groups: ReadonlySet<string>;
  readonly values: readonly ModelValue[];
  readonly valuesByName: ReadonlyMap<string, ModelValue>;
  /** Every cell as it is before anything is given: defaults, and otherwise undefined. */
  readonly blank: readonly (Value | undefined)[];
  readonly decision: ModelValue | undefined;
  readonly reason: Wording | undefined;
  /** It has a reason, or so does one of its cases or criteria, or a model that it uses. */
  readonly isWorded: boolean;
  readonly outputs: readonly ModelValue[];
  readonly constraints: readonly Constraint[];
  readonly distributions: ReadonlyMap<Input, Distribution>;
  readonly agents: AgentModel | undefined;
  /** For expressions that a request brings. */
  readonly scope: Omit<FeelScope, 'diagnostics'>;
  readonly table: StandaloneTable | undefined;
  readonly dmn: Dmn | undefined;
  /** Generated on first use: checks a request's inputs, and gives the cells. */
  reading: ((run: Run, model: Model, inputs: object) => (Value | undefined)[]) | undefined;
  /** Generated on first use: the whole reply, where that is simple. */
  direct: ((run: Run, inputs: object, version: string) => Decision | undefined) | undefined;
}

/** DMN, and a table with `in:` headers, ignore what they do not read, and take what is absent for null. */
export function takesAnyInput({ table, dmn }: Pick<Model, 'table' | 'dmn'>): boolean {
  return dmn !== undefined || table?.anyInputCell !== undefined;
}
