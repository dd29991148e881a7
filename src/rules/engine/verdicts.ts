// The list of actions that an evaluation fired, and the decision that it comes to.
import type { JsonObject } from '../../common/json.js';
import type { Rule } from '../program.js';

export interface Verdict {
  decision: string | null;
  reason: string | null;
  rule_trace: string[];
  module_trace: string[];
  metadata: JsonObject;
}

const SCAN_LIMIT = 8;

export class Verdicts {
  private readonly rules: Rule[] = [];
  private readonly reasons: string[] = [];
  /** Made only once the list is too long to scan. */
  private seen: Set<string> | undefined = undefined;

  /** A rule that has already given this reason adds nothing. */
  add(rule: Rule, reason: string): void {
    if (!this.isNew(rule, reason)) return;
    this.rules.push(rule);
    this.reasons.push(reason);
  }

  private isNew(rule: Rule, reason: string): boolean {
    const { rules, reasons } = this;
    if (rules.length <= SCAN_LIMIT) return !rules.some((other, index) => other === rule && reasons[index] === reason);
    this.seen ??= new Set(rules.map((other, index) => keyOf(other, reasons[index] ?? '')));
    const { size } = this.seen;
    return this.seen.add(keyOf(rule, reason)).size > size;
  }

  conclude(): Verdict {
    const { rules, reasons } = this;
    const last = rules.at(-1);
    const modules: string[] = [];
    for (const rule of rules) if (!modules.includes(rule.module)) modules.push(rule.module);
    return {
      decision: last?.action ?? 'deny',
      reason: reasons.at(-1) ?? 'default decision (no rules fired)',
      rule_trace: rules.map((rule) => rule.name),
      module_trace: modules,
      metadata: last?.metadata ?? {},
    };
  }
}

function keyOf(rule: Rule, reason: string): string {
  return typeof rule.reason === 'string' ? `${rule.order}` : `${rule.order} ${reason}`;
}
