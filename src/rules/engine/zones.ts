// Warns where a time with no zone is held against one that has a zone, outside FEEL, which warns for itself.

import { quote } from '../../common/names.js';
import { MOMENT, zoningOf } from '../../expression/clips/moments.js';
import type { Run } from '../../expression/run.js';
import type { Column, Compared, Fact, Facts, Rule, View, ViewPlan } from '../program.js';
import { describeSlot, originOf, type Slot } from '../template.js';

type Zoning = 'zoned' | 'local';

class Zonings implements View {
  readonly counts: Record<Zoning, number> = { zoned: 0, local: 0 };

  constructor(private readonly index: number) {}

  add({ values }: Fact, sign = 1): void {
    const zoning = zoningOf(String(values[this.index]));
    if (zoning) this.counts[zoning] += sign;
  }

  remove(fact: Fact): void {
    this.add(fact, -1);
  }
}

const plans = new WeakMap<Slot, ViewPlan<Zonings>>();

type Memory = Facts & { readonly added: readonly Fact[] };

function warnIfMixed(run: Run, memory: Memory, user: string, { columns, texts }: Compared): void {
  const having = (zoning: Zoning): string | undefined => {
    const text = texts.find((candidate) => zoningOf(candidate) === zoning);
    const column = columns.find(({ template, slot }) => {
      const plan = plans.get(slot) ?? { template: originOf(template), create: () => new Zonings(slot.index) };
      plans.set(slot, plan);
      // A rule may have compared a fact and then retracted it.
      const wasOne = (fact: Fact): boolean =>
        fact.retracted && fact.template === plan.template && zoningOf(String(fact.values[slot.index])) === zoning;
      return memory.view(plan).counts[zoning] > 0 || memory.added.some(wasOne);
    });
    return text === undefined
      ? column && `a value in ${describeSlot(originOf(column.template), column.slot)}`
      : quote(text);
  };
  const local = having('local');
  const zoned = local && having('zoned');
  if (zoned)
    run.warn(
      `${user}: ${local} has no time zone, but is compared with ${zoned}, which has one; give both a zone, or neither`,
    );
}

export function checkRuleZones(run: Run, memory: Memory, { name, compared }: Rule): void {
  for (const sides of compared) warnIfMixed(run, memory, `rule ${name}`, sides);
}

export function checkFilterZone(run: Run, memory: Memory, column: Column, value: unknown): void {
  if (column.slot.type === MOMENT && typeof value === 'string')
    warnIfMixed(run, memory, 'the filter', { columns: [column], texts: [value] });
}
