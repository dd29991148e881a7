// The slow, obvious engine: it tries every tuple of facts against every rule.

function tuples(templates, facts) {
  if (templates.length === 0) return [[]];
  const firsts = facts.filter((fact) => fact.template === templates[0]);
  return firsts.flatMap((first) => tuples(templates.slice(1), facts).map((rest) => [first, ...rest]));
}

const newest = ({ tuple }) => Math.max(...tuple.map((fact) => fact.id));
const isSame = (a, b) => a.rule === b.rule && a.tuple.every((fact, index) => fact === b.tuple[index]);

export class NaiveEngine {
  facts = [];
  agenda = [];
  nextId = 1;

  constructor(spec) {
    this.spec = spec;
  }

  copy() {
    return Object.assign(new NaiveEngine(this.spec), {
      facts: [...this.facts],
      agenda: [...this.agenda],
      nextId: this.nextId,
    });
  }

  matches(now) {
    return this.spec.rules.flatMap((rule) =>
      tuples(rule.templates, this.facts)
        .filter((tuple) =>
          rule.holds(
            tuple.map(({ data }) => data),
            this.facts,
            now,
          ),
        )
        .map((tuple) => ({ rule, tuple })),
    );
  }

  isExpired(fact, now) {
    return now - fact.at > (this.spec.ttl[fact.template] ?? Number.POSITIVE_INFINITY);
  }

  assert(template, data, now) {
    const twin = this.select(template, data)[0];
    if (twin && !this.isExpired(twin, now)) return;
    if (twin) this.retract([twin]);
    const fact = { template, data, id: this.nextId++, at: now };
    this.facts.push(fact);
    this.agenda.push(...this.matches(now).filter(({ tuple }) => tuple.includes(fact)));
  }

  select(template, filter) {
    const fits = (fact) => Object.entries(filter).every(([slot, value]) => fact.data[slot] === value);
    return this.facts.filter((fact) => fact.template === template && fits(fact));
  }

  retract(gone) {
    this.facts = this.facts.filter((fact) => !gone.includes(fact));
    this.agenda = this.agenda.filter(({ tuple }) => !tuple.some((fact) => gone.includes(fact)));
    return gone.length;
  }

  takeNext(module) {
    const { rules } = this.spec;
    const newerFromLeft = (a, b) => a.tuple.map((fact, index) => b.tuple[index].id - fact.id).find(Boolean) ?? 0;
    const [next] = this.agenda
      .filter(({ rule }) => rule.module === module)
      .sort(
        (a, b) =>
          b.rule.salience - a.rule.salience ||
          newest(b) - newest(a) ||
          rules.indexOf(a.rule) - rules.indexOf(b.rule) ||
          newerFromLeft(a, b),
      );
    this.agenda = this.agenda.filter((other) => other !== next);
    return next;
  }

  evaluate({ facts, refresh }, now) {
    this.retract(this.facts.filter((fact) => this.isExpired(fact, now)));
    for (const { template, data } of facts) this.assert(template, data, now);
    if (refresh)
      this.agenda.push(...this.matches(now).filter((match) => !this.agenda.some((other) => isSame(match, other))));
    const entries = [];
    const fired = [];
    for (const module of this.spec.focus.toReversed()) {
      for (let next = this.takeNext(module); next; next = this.takeNext(module)) {
        const { rule } = next;
        const rows = next.tuple.map(({ data }) => data);
        const reason = rule.reason(rows);
        fired.push([rule.name, rows]);
        if (rule.action && !entries.some((entry) => entry.rule === rule && entry.reason === reason))
          entries.push({ rule, reason });
        for (const { template, data } of rule.asserts(rows)) this.assert(template, data, now);
      }
    }
    return {
      decision: entries.at(-1)?.rule.action ?? 'deny',
      reason: entries.at(-1)?.reason ?? 'default decision (no rules fired)',
      rule_trace: entries.map(({ rule }) => rule.name),
      fired,
    };
  }
}
