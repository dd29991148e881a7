// Hides named fields from one entry of the decision log.

import { isObject } from '../common/json.js';
import { looseName } from '../common/names.js';
import type { Decision } from '../wire/evaluate.js';

const HIDDEN = '***';
const MOST_SECRETS = 200;

/** A plain table takes an input in several spellings, and the mask must know them all. */
const loosePath = (name: string): string => (/^[a-z\d._]*$/.test(name) ? name : looseName(name.slice(0, 1000)));

export type Unseen = 'none' | 'words' | 'all';

export class Mask {
  /** As text: the values that were hidden. */
  private readonly secrets = new Set<string>();
  hasHidden = false;

  private readonly names: readonly string[];

  constructor(names: readonly string[]) {
    this.names = names.map(loosePath);
  }

  private remember(json: unknown): void {
    if (typeof json === 'object' && json !== null) for (const inner of Object.values(json)) this.remember(inner);
    else if (json !== '' && json !== null && typeof json !== 'boolean') this.secrets.add(String(json));
  }

  private hides(path: string): boolean {
    return this.names.some((name) => `.${path}.`.toLowerCase().includes(`.${name}.`));
  }

  /** Whether it names any of these, whose values are in no request and need not be in the reply. */
  hidesAny(paths: readonly string[]): boolean {
    return paths.some((path) => this.hides(path.split('.').map(loosePath).join('.')));
  }

  /** A name hides a key of that name at any depth, and `a.b` hides both `{"a.b"}` and `{a: {b}}`. */
  fields(json: unknown, path = ''): unknown {
    if (Array.isArray(json)) return json.map((item) => this.fields(item, path));
    if (!isObject(json)) return json;
    const entries = Object.entries(json).map(([key, value]) => {
      const inner = `${path}.${loosePath(key)}`;
      if (!this.hides(inner)) return [key, this.fields(value, inner)];
      this.hasHidden = true;
      this.remember(value);
      return [key, HIDDEN];
    });
    return Object.fromEntries(entries);
  }

  private isQuoting(text: string): boolean {
    return this.secrets.size > MOST_SECRETS || [...this.secrets].some((secret) => text.includes(secret));
  }

  private withoutQuotes(json: unknown): unknown {
    if (Array.isArray(json)) return json.map((item) => this.withoutQuotes(item));
    if (isObject(json)) return Object.keys(json).some((key) => this.isQuoting(key)) ? HIDDEN : this.values(json);
    return (typeof json === 'string' ? this.isQuoting(json) : this.secrets.has(String(json))) ? HIDDEN : json;
  }

  private values(record: object): Record<string, unknown> {
    return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, this.withoutQuotes(value)]));
  }

  /**
   * Call after `fields` on the request. `decisionName` is that of a model's deciding value. `unseen` says which parts of the
   * reply may quote a hidden value that is not in this request.
   */
  reply(reply: Decision, decisionName: string | undefined, unseen: Unseen): Decision {
    const outputs = this.fields(reply.outputs);
    if (decisionName !== undefined) this.fields({ [decisionName]: reply.decision });
    if (!this.hasHidden && unseen === 'none') return reply;
    return {
      ...reply,
      decision: decisionName === undefined ? reply.decision : (this.withoutQuotes(reply.decision) as string | null),
      outputs: isObject(outputs) && unseen !== 'all' ? this.values(outputs) : undefined,
      // Words can give a value away in many forms, and a token's hash of the request can be tried against guesses.
      reason: HIDDEN,
      reasons: undefined,
      warnings: undefined,
      attestation_token: null,
    };
  }
}
