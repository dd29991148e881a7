// A compiled ruleset of rules: what the compiler makes and the engine runs.
import type { JsonObject } from '../common/json.js';
import type { ConditionIndex, Indexed } from '../expression/condition-index.js';
import type { Run } from '../expression/run.js';
import type { Variable } from '../expression/tree.js';
import type { NewFact, SlotValue, Template, Templates } from './template.js';

export interface Fact extends NewFact {
  /** Rises with every fact of a working memory, so it also tells which is newer. */
  readonly id: number;
  readonly assertedAt: number;
  retracted: boolean;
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
}

/** Stands for the working memory in conditions that look at other facts. */
export const MEMORY: Variable = { name: 'memory', isAmbient: true };

export interface MatchListener {
  matched(run: Run, rule: Rule, facts: Fact[]): void;
}

/** Finds each match in which `fact` fills one given pattern and no fact is newer. */
export type Matcher = (run: Run, memory: Facts, listener: MatchListener, fact: Fact) => void;

export interface Trigger extends Indexed {
  readonly rule: Rule;
  match: Matcher;
}

export type Consequence<T> = (run: Run, memory: Facts, facts: readonly Fact[]) => T;

export interface Assertion {
  readonly template: Template;
  readonly values: Consequence<SlotValue[]>;
}

export interface Rule {
  /** `module::rule` */
  readonly name: string;
  readonly module: string;
  /** Which of the memory's agendas its matches wait in; -1 if its module never runs. */
  readonly agenda: number;
  readonly salience: number;
  readonly order: number;
  readonly patterns: readonly Template[];
  readonly action: string | undefined;
  readonly reason: string | Consequence<string>;
  readonly metadata: JsonObject;
  readonly assertions: readonly Assertion[];
  /** Equal in two versions of a ruleset when the rule means the same in both. */
  readonly signature: () => string;
  /** As `GET /v1/rules` shows it. */
  readonly listing: JsonObject;
}

export interface Program {
  readonly kind: 'rules';
  readonly templates: Templates;
  readonly expiring: readonly Template[];
  readonly rules: ReadonlyMap<string, Rule>;
  /** By template index. */
  readonly triggers: readonly ConditionIndex<Trigger>[];
  /** Agendas, in the order that they run. */
  readonly runOrder: readonly number[];
  readonly moduleListings: readonly JsonObject[];
}
