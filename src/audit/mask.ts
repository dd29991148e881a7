// Hides named fields from the decision log.
import { isObject } from '../common/json.js';
import type { Decision } from '../wire/evaluate.js';

const HIDDEN = '***';
const MOST_SECRETS = 200;

export class Mask {
  /** As text: the values that were hidden in one request. */
  private readonly secrets = new Set<string>();
  hasHidden = false;

  constructor(private readonly names: readonly string[]) {}

  private remember(json: unknown): void {
    if (typeof json === 'object' && json !== null) for (const inner of Object.values(json)) this.remember(inner);
    else if (json !== '' && json !== null && typeof json !== 'boolean') this.secrets.add(String(json));
  }

  /** A name hides a key of that name at any depth, and `a.b` hides both `{"a.b"}` and `{a: {b}}`. */
  fields(json: unknown, path = ''): unknown {
    if (Array.isArray(json)) return json.map((item) => this.fields(item, path));
    if (!isObject(json)) return json;
    const entries = Object.entries(json).map(([key, value]) => {
      const inner = `${path}.${key}`;
      if (!this.names.some((name) => `${inner}.`.includes(`.${name}.`))) return [key, this.fields(value, inner)];
      this.hasHidden = true;
      this.remember(value);
      return [key, HIDDEN];
    });
    return Object.fromEntries(entries);
  }

  /** A reason or an output may quote what was hidden. */
  private quotes(json: unknown): unknown {
    if (Array.isArray(json)) return json.map((item) => this.quotes(item));
    if (isObject(json))
      return Object.fromEntries(Object.entries(json).map(([key, value]) => [key, this.quotes(value)]));
    if (typeof json !== 'string') return this.secrets.has(String(json)) ? HIDDEN : json;
    return this.secrets.size > MOST_SECRETS
      ? HIDDEN
      : [...this.secrets].reduce((text, secret) => text.replaceAll(secret, HIDDEN), json);
  }

  /** Call after `fields` on the request. In a session a reason may quote any earlier request, so it goes whole. */
  reply(decision: Decision, isFromMemory: boolean): object {
    const { outputs, reason, warnings } = decision;
    const shown = { outputs: this.fields(outputs), reason, warnings };
    return {
      ...decision,
      ...(this.quotes(shown) as object),
      ...(isFromMemory && { reason: HIDDEN, warnings: undefined }),
    };
  }
}
