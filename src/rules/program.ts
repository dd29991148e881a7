// A compiled ruleset of rules: what the compiler makes and the engine runs.

import type { JsonObject } from '../common/json.js';
import type { Position } from '../common/position.js';
import type { Constraints } from '../expression/constraints.js';
import type { Value } from '../expression/feel/runtime/values.js';
import type { ConditionIndex } from '../expression/indexing/condition-index.js';
import type { Run } from '../expression/run.js';
import type { Expr, Variable } from '../expression/tree.js';
import type { Type } from '../expression/types.js';
import type { Slot } from './template.js';
import { type NewFact, originOf, type SlotValue, type Template, type Templates } from './template.js';

export interface Fact extends NewFact {
  /** Rises with every fact of a working memory, so it also tells which is newer. */
  readonly id: number;
  /** When it was last asserted. */
  assertedAt: number;
  retracted: boolean;
  /** Only logical asserts have made it, so it lives only while they hold. */
  isDerived: boolean;
  /** For a copy in a window. */
  readonly original: Fact | undefined;
}

/** Something kept in step with the facts of one template. */
export interface View {
  add(fact: Fact): void;
  remove(fact: Fact): void;
}

/** Known by identity. A memory builds the view when it is first asked for it. */
export interface ViewPlan<V extends View = View> {
  readonly template: Template;
  create(): V;
}

/** What compiled conditions may ask of a working memory. */
export interface Facts {
  /** Oldest first. Retracted facts may linger in the list. */
  factsOf(template: Template): readonly Fact[];
  view<V extends View>(plan: ViewPlan<V>): V;
  /** Set by a judge that meets a null or a warning, so that its match is examined. */
  isUnsure: boolean;
}

/** Stands for the working memory in conditions that look at other facts. */
export const MEMORY: Variable = { name: 'memory', isAmbient: true };

/** The row of a match's aggregates. */
export const RESULTS: Variable = { name: 'results', isAmbient: true };

export const AGGREGATES = ['count', 'sum', 'min', 'max', 'mean', 'distinct', 'list'] as const;
export type AggregateKind = (typeof AGGREGATES)[number];

export interface Pattern {
  readonly row: Variable;
  readonly template: Template;
}

/** A question about all the facts that fit a pattern. */
export interface Query extends Pattern {
  readonly asks: 'not' | 'exists' | AggregateKind;
  readonly conditions: readonly Expr[];
  readonly of: Expr | undefined;
  /** What an aggregate is called. */
  readonly name?: string | undefined;
}

/** One way for a group to hold: a fact for each of `joins` in turn, with which all of `rest` holds. */
export interface Branch {
  readonly joins: readonly Query[];
  readonly rest: readonly Test[];
  /** How many aggregates it sees from outside. Its own follow them. */
  readonly outerResults: number;
}

/** `any`; or `not` or `exists` over more than a pattern. It holds if some branch does, or with `not` if none does. */
export interface Group {
  readonly isNegated: boolean;
  readonly branches: readonly Branch[];
}

/** What a match rests on, so far as its groups go. */
export type Grounds = Fact | { readonly all: readonly Grounds[] } | { readonly any: readonly Grounds[] };

export function factsIn(grounds: Grounds): Fact[] {
  return 'id' in grounds ? [grounds] : ('all' in grounds ? grounds.all : grounds.any).flatMap(factsIn);
}

export function isAggregate(asks: Query['asks']): asks is AggregateKind {
  return asks !== 'not' && asks !== 'exists';
}

/** One part of a rule's `when`. `item` is the place in that list where it was written. */
export type Clause = { readonly text: string; readonly item: number } & (
  | { readonly kind: 'pattern'; readonly pattern: Pattern }
  | { readonly kind: 'condition'; readonly expr: Expr }
  | { readonly kind: 'query'; readonly query: Query }
  | { readonly kind: 'group'; readonly group: Group }
);

export type Test = Exclude<Clause, { kind: 'pattern' }>;

export function looksAtOtherFacts({ kind }: Clause): boolean {
  return kind === 'query' || kind === 'group';
}

export function groupsOf(clauses: readonly Clause[]): Group[] {
  return clauses.flatMap((clause) => (clause.kind === 'group' ? [clause.group] : []));
}

/** The patterns and queries inside groups, however deep. */
export function groupedQueriesOf(clauses: readonly Clause[]): Query[] {
  return groupsOf(clauses).flatMap(({ branches }) =>
    branches.flatMap(({ joins, rest }) => [...joins, ...allQueriesOf(rest)]),
  );
}

export function allQueriesOf(clauses: readonly Clause[]): Query[] {
  return [...queriesOf(clauses), ...groupedQueriesOf(clauses)];
}

export function queriesOf(clauses: readonly Clause[]): Query[] {
  return clauses.flatMap((clause) => (clause.kind === 'query' ? [clause.query] : []));
}

export function templatesReadBy({ patterns, clauses }: Rule): Template[] {
  return [...patterns, ...allQueriesOf(clauses).map(({ template }) => template)].map(originOf);
}

/** For facts that fit the patterns: their aggregates if the rule's queries hold, and otherwise undefined. */
export type Judge = (
  run: Run,
  memory: Facts,
  facts: readonly Fact[],
  isStanding: boolean,
) => readonly Value[] | undefined;

export interface MatchListener {
  matched(run: Run, rule: Rule, facts: Fact[]): void;
  /** For facts that no condition plainly ruled out, where one was null or raised a warning. They may also have matched. */
  unsure?(run: Run, rule: Rule, facts: Fact[]): void;
}

/** Finds each match in which `fact` fills one given pattern and no fact is newer. */
export type Matcher = (run: Run, memory: Facts, listener: MatchListener, fact: Fact) => void;

export interface Trigger {
  readonly rule: Rule;
  /** Its rule looks only at the facts of a match, and gives an action and nothing more. */
  readonly onlyAnswers: boolean;
  /** Its rule has no other pattern. */
  readonly isLone: boolean;
  match: Matcher;
  constraints(): Constraints;
}

/** The triggers of one template. */
export interface Triggers {
  readonly index: ConditionIndex<Trigger>;
  /** The slots that can be null and that the index asks for a range of, which would hide that a null decided. */
  readonly nullable: readonly number[];
  /** Asks for no range of those. */
  readonly open: ConditionIndex<Trigger>;
}

export function indexFor({ index, nullable, open }: Triggers, values: readonly SlotValue[]): ConditionIndex<Trigger> {
  if (index !== open) for (const slot of nullable) if (values[slot] === null) return open;
  return index;
}

export type Consequence<T> = (run: Run, memory: Facts, facts: readonly Fact[], results: readonly Value[]) => T;

/** An assert has `values`, a retract has `replaces`, and a modify has both. */
export interface Change {
  readonly template: Template;
  readonly values: Consequence<SlotValue[]> | undefined;
  /** The slots that it names. */
  readonly sets: readonly string[];
  readonly readsClock: boolean;
  /** The position of a pattern. */
  readonly replaces: number | undefined;
  readonly isLogical: boolean;
  readonly text: string;
}

export const COMBINERS = ['last', 'first', 'sum', 'min', 'max', 'list'] as const;
export type Combiner = (typeof COMBINERS)[number];

/** A value of the reply, which any number of matches may give. */
export interface Output {
  readonly name: string;
  readonly how: Combiner;
  readonly type: Type;
}

export interface Policy {
  readonly fallback: string | null;
  readonly combine: 'last' | 'first' | 'deny_overrides';
}

/** Each part is equal in two versions of a ruleset when that side of the rule is the same in both. */
export interface Signature {
  /** Its conditions and what it does to facts, as written. */
  readonly deeds: string;
  /** The rest of its `then`, and the functions, tables and models that it calls. */
  readonly words: string;
  /** The slots of the templates that it names. */
  readonly slots: string;
}

export interface Column {
  readonly template: Template;
  readonly slot: Slot;
}

/** The slots and the written values that one condition compares. */
export interface Compared {
  readonly columns: readonly Column[];
  readonly texts: readonly string[];
}

/** When a rule is in force, in seconds since 1970: from the first, up to but not at the second. */
export interface Term {
  readonly from: number;
  readonly until: number;
}

export function isInForce({ term }: Rule, time: number): boolean {
  return term === undefined || (term.from <= time && time < term.until);
}

export interface Rule {
  /** `module::rule` */
  readonly name: string;
  readonly module: string;
  /** Which of the memory's agendas its matches wait in; -1 if it is disabled or its module never runs. */
  readonly agenda: number;
  readonly isEnabled: boolean;
  /** Undefined if it is always in force. A disabled rule never is. */
  readonly term: Term | undefined;
  /** Its own changes do not match it again. */
  readonly noLoop: boolean;
  readonly salience: number;
  readonly order: number;
  readonly at: Position;
  readonly source: string | undefined;
  /** The words of a policy that it rests on. */
  readonly quote: string | undefined;
  readonly clauses: readonly Clause[];
  readonly patterns: readonly Template[];
  /** Undefined if it has patterns and no queries. */
  readonly judge: Judge | undefined;
  /** The facts that each `exists` and aggregate finds. */
  readonly witnesses: (run: Run, memory: Facts, facts: readonly Fact[], most?: number) => Fact[][];
  /** With at most `most` ways for each group to hold. Undefined if it has no group but negated ones. */
  readonly grounds: ((run: Run, memory: Facts, facts: readonly Fact[], most?: number) => Grounds) | undefined;
  readonly resultNames: readonly string[];
  /** Whether its matches are kept after they fire, for as long as they hold. */
  readonly isTracked: boolean;
  /** It is tracked for no other reason than that a condition reads the clock. */
  readonly isTrackedForClock: boolean;
  readonly conditionsReadClock: boolean;
  readonly reasonReadsClock: boolean;
  /** It has one of Fathom's operators that look at other facts. */
  readonly countsFacts: boolean;
  /** Why a null or a warning may have decided whether these facts match; nothing, if none can have. */
  readonly examine: (run: Run, memory: Facts, facts: readonly Fact[]) => string[];
  /** From the load, for evaluations that have its facts. */
  readonly doubts: readonly string[];
  readonly compared: readonly Compared[];
  readonly action: string | undefined;
  readonly reason: string | Consequence<string>;
  readonly metadata: JsonObject;
  /** `compute` gives them in the order of `types`. */
  readonly outputs: { readonly types: ReadonlyMap<string, Type>; readonly compute: Consequence<Value[]> } | undefined;
  readonly changes: readonly Change[];
  readonly halts: boolean;
  readonly signature: () => Signature;
  /** As `GET /v1/rules` shows it. */
  readonly listing: JsonObject;
}

export interface Program {
  readonly kind: 'rules';
  readonly templates: Templates;
  /** The templates, and their windows. */
  readonly tables: Templates;
  readonly expiring: readonly Template[];
  readonly transient: readonly Template[];
  /** The templates that have a time slot and windows, whose facts may be early for those. */
  readonly scheduled: readonly Template[];
  readonly rules: ReadonlyMap<string, Rule>;
  /** The rules that have a term, and in order the times at which one begins or ends. Undefined if none has. */
  readonly calendar: { readonly rules: readonly Rule[]; readonly dates: readonly number[] } | undefined;
  /** The tables that groups read. Undefined if there are none. */
  readonly grouped: ReadonlySet<Template> | undefined;
  /** By template index. */
  readonly triggers: readonly Triggers[];
  /** By template index: the queries that a fact matters to. */
  readonly watchers: readonly Triggers[];
  readonly patternless: readonly Rule[];
  readonly hasTrackedRules: boolean;
  /** The rules whose conditions read the clock. */
  readonly timed: ReadonlySet<Rule>;
  /** The rules whose reasons or logical facts read the clock. */
  readonly restated: ReadonlySet<Rule>;
  /** The rules and templates that have doubts from the load, and the rules that compare instants by their text. */
  readonly suspects: { readonly rules: readonly Rule[]; readonly templates: readonly Template[] } | undefined;
  /** Whether a session of it that version 0.1.0 stored may lack matches, or hold one fact twice. */
  readonly outgrowsFirstFormat: boolean;
  readonly aggregated: ReadonlySet<Template>;
  readonly circular: ReadonlySet<Template>;
  readonly policy: Policy | undefined;
  /** Undefined if no rule gives any. */
  readonly outputs: readonly Output[] | undefined;
  /** Agendas, in the order that they run. */
  readonly runOrder: readonly number[];
  readonly moduleListings: readonly JsonObject[];
}
