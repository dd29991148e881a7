// What the grammar keeps track of while it parses. Left alone, that grows with the square of the text.
import { trackVariables, VariableContext } from '@bpmn-io/lezer-feel';
import { pace } from '../../common/deadline.js';

type Tracker = ReturnType<typeof trackVariables>;

/** The grammar's record of a scope, which it copies whole at each step. */
interface Scope {
  readonly name: string;
  readonly value: unknown;
  /** The words of the name being read. */
  tokens: string[];
  /** The parts so far. */
  children: Scope[];
  /** The names that are defined. */
  context: unknown;
}

/** The grammar takes these as part of a name only if it has been told the name. */
export const NEEDS_TELLING =
  /[-+*/']|\b(and|or|in|between|instance|of|if|then|else|for|return|some|every|satisfies|function|not|true|false|null|date|time|duration|years|months|days|list|context|external)\b/;

const LONG_TEXT = 1000;
const MOST_WORDS = 100;
const RECENT_PARTS = 8;
const STEPS_PER_PART = 64;

/** The grammar would follow each name's value. We only list names. */
function namesOnly(names: readonly string[]): typeof VariableContext {
  return class Names extends VariableContext {
    static override of(): VariableContext {
      return new Names(undefined);
    }
    override getKeys(): string[] {
      return [...names];
    }
    override get(): undefined {
      return undefined;
    }
    override set(): this {
      return new Names(undefined) as this;
    }
  };
}

const isPlainWord = (name: unknown): boolean =>
  typeof name === 'string' && /^\w+$/.test(name) && !NEEDS_TELLING.test(name);

/** Forgets what could serve only to follow values. */
function trim(scope: Scope, before: Scope): void {
  const { tokens, children } = scope;
  if (tokens.length > MOST_WORDS) scope.tokens = tokens.slice(-MOST_WORDS);
  const last = children.at(-1);
  const isNewEntry =
    last?.name === 'ContextEntry' && scope.name === before.name && before.children.at(-1)?.name !== last.name;
  if (isNewEntry && isPlainWord(last.children[0]?.value)) scope.context = before.context;
  if (children.length <= 2 * RECENT_PARTS) return;
  // The name of an entry or of a loop's variable is read when its value ends.
  const name = children
    .slice(0, -RECENT_PARTS)
    .find((part) => part.name !== 'ContextEntry' && part.name !== 'InExpression');
  scope.children = [...(name ? [name] : []), ...children.slice(-RECENT_PARTS)];
}

export function trackerFor(text: string, names: readonly string[]): Tracker {
  const told = names.filter(
    (name) => text.includes(/\w*$/.exec(name)?.[0] ?? '') && text.includes(/^\w*/.exec(name)?.[0] ?? ''),
  );
  // The longest name wins, so an input named `years` does not hide the function that starts so.
  const hidden = told.length === 0 ? [] : (text.match(/\b(?:years and months duration|date and time)(?=\s*\()/g) ?? []);
  const tracker = trackVariables({}, namesOnly([...told, ...hidden]));
  if (text.length < LONG_TEXT) return tracker;
  const { reduce } = tracker as unknown as { reduce(before: Scope, ...more: unknown[]): Scope };
  return Object.assign(tracker, {
    reduce(before: Scope, ...more: unknown[]): Scope {
      pace(STEPS_PER_PART);
      const scope = reduce(before, ...more);
      if (scope !== before) trim(scope, before);
      return scope;
    },
  });
}
