// The slow, obvious engine: after every change it tries every tuple of facts against every rule.
import { WINDOW } from './generate.js';

function tuples(patterns, facts) {
  if (patterns.length === 0) return [[]];
  return facts.filter(patterns[0]).flatMap((first) => tuples(patterns.slice(1), facts).map((rest) => [first, ...rest]));
}

/** A fact that has come back into a window is newer there. */
const idsOf = (rule, tuple) => tuple.map((fact, at) => (rule.recent[at] ? fact.idInWindow : fact.id));
const newest = ({ ids }) => Math.max(0, ...ids);
const isSame = (a, b) => a.rule === b.rule && `${a.ids}` === `${b.ids}`;
const rowsOf = (tuple) => tuple.map(({ data }) => data);

/** How far ahead of the clock an event may be, and count at once. */
const SKEW = 5;

const COMBINERS = {
  list: (values) => values,
  sum: (values) => values.reduce((sum, value) => sum + value, 0),
  min: (values) => values.toSorted()[0],
  first: (values) => values[0],
  last: (values) => values.at(-1),
};

export class NaiveEngine {
  facts = [];
  /** Each owes "firing", "facts" or "nothing". */
  agenda = [];
  nextId = 1;
  clock = 0;
  /** Time has made a match under a policy, after which the order of actions is a new session's, and not of firing. */
  isRanked = false;
  /** The rules in force at the last evaluation. */
  rules = [];
  /** For each fact that a modify made in this evaluation: the old fact, and the rule. */
  modified = new Map();

  constructor(spec) {
    this.spec = spec;
    this.disabled = spec.disabled;
  }

  copy() {
    const facts = new Map(this.facts.map((fact) => [fact, { ...fact }]));
    const moved = (list) => list.flatMap((fact) => facts.get(fact) ?? []);
    const agenda = this.agenda.map((match) => ({
      ...match,
      tuple: moved(match.tuple),
      supports: moved(match.supports),
    }));
    return Object.assign(new NaiveEngine(this.spec), this, { facts: [...facts.values()], agenda });
  }

  matches(rules, now) {
    return rules.flatMap((rule) =>
      tuples(rule.patterns, this.facts).flatMap((tuple) => {
        const results = rule.holds(rowsOf(tuple), this.facts, now) && rule.judge(rowsOf(tuple), this.facts);
        return results ? [{ rule, tuple, ids: idsOf(rule, tuple), results, owes: 'firing', supports: [] }] : [];
      }),
    );
  }

  /** The facts that rest, in the end, on what a client or a plain assert stated. */
  grounded() {
    const grounded = new Set(this.facts.filter(({ isDerived }) => !isDerived));
    for (let size = -1; size < grounded.size; ) {
      size = grounded.size;
      for (const { rule, tuple, supports } of this.agenda) {
        const needs = [
          ...tuple.map((fact) => [fact]),
          ...rule.witnesses(rowsOf(tuple), this.facts).filter((found) => found.length > 0),
        ];
        const serves = (fact) => grounded.has(fact);
        if (needs.every((options) => options.some(serves)) && rule.groupHolds(rowsOf(tuple), this.facts, serves))
          for (const fact of supports) grounded.add(fact);
      }
    }
    return grounded;
  }

  settle(now) {
    for (let count = -1; count !== this.facts.length; ) {
      count = this.facts.length;
      const current = this.matches(
        this.rules.filter(({ isTracked }) => isTracked),
        now,
      );
      const stands = (match) =>
        match.rule.isTracked
          ? current.some((other) => isSame(match, other) && `${match.results}` === `${other.results}`)
          : match.owes !== 'nothing' &&
            this.rules.includes(match.rule) &&
            `${match.ids}` === `${idsOf(match.rule, match.tuple)}` &&
            match.tuple.every((fact, at) => this.facts.includes(fact) && match.rule.patterns[at](fact));
      this.agenda = this.agenda.filter(stands);
      this.agenda.push(...current.filter((match) => !this.agenda.some((other) => isSame(match, other))));
      const grounded = this.grounded();
      this.facts = this.facts.filter((fact) => grounded.has(fact));
    }
  }

  isExpired(fact, now) {
    return now - fact.at > (this.spec.ttl[fact.template] ?? Number.POSITIVE_INFINITY);
  }

  /** Makes the matches of rules that are not tracked, for what has just come with this id. */
  introduce(id, now) {
    const untracked = this.rules.filter(({ isTracked }) => !isTracked);
    this.agenda.push(...this.matches(untracked, now).filter(({ ids }) => ids.includes(id)));
  }

  /** Returns the fact if it is new. */
  assert(template, data, now, support) {
    const time = template === this.spec.timed && data.ts !== 0 ? data.ts : undefined;
    if (this.isExpired({ template, at: time }, now)) return this.settle(now);
    let [fact] = this.select(template, data);
    const id = this.nextId++;
    if (fact === undefined || this.isExpired(fact, now)) {
      const expired = fact;
      fact = { template, data, id, idInWindow: id, isDerived: true };
      this.facts = [...this.facts.filter((other) => other !== expired), fact];
    } else if (time === undefined && now - fact.at > WINDOW) fact.idInWindow = id;
    if (time === undefined) Object.assign(fact, { at: now, age: 0 });
    else if (fact.id === id) Object.assign(fact, { at: time, age: time > now + SKEW ? Infinity : now - time });
    if (fact.idInWindow === id) this.introduce(id, now);
    if (support) support.supports.push(fact);
    else fact.isDerived = false;
    this.settle(now);
    return fact.id === id ? fact : undefined;
  }

  select(template, filter) {
    const fits = (fact) => Object.entries(filter).every(([slot, value]) => fact.data[slot] === value);
    return this.facts.filter((fact) => fact.template === template && fits(fact));
  }

  remove(gone) {
    this.facts = this.facts.filter((fact) => !gone.includes(fact));
  }

  retract(gone, now) {
    for (const match of this.agenda)
      if (match.owes === 'nothing' && match.supports.some((fact) => gone.includes(fact))) match.owes = 'facts';
    this.remove(gone);
    this.settle(now);
    return gone.length;
  }

  next(module) {
    const { rules } = this.spec;
    const newerFromLeft = (a, b) => a.ids.map((id, index) => b.ids[index] - id).find(Boolean) ?? 0;
    const order = (a, b) =>
      b.rule.salience - a.rule.salience ||
      newest(b) - newest(a) ||
      rules.indexOf(a.rule) - rules.indexOf(b.rule) ||
      newerFromLeft(a, b);
    return this.agenda.filter(({ rule, owes }) => rule.module === module && owes !== 'nothing').sort(order)[0];
  }

  /** Returns whether it was a whole firing. Under `no_loop`, a match that it makes takes over from the one it replaces. */
  fire(match, now) {
    const { rule } = match;
    const [before, firstId] = [this.agenda.filter((other) => other.rule === rule), this.nextId];
    const isWhole = this.perform(match, now);
    for (const made of this.agenda.filter((other) => rule.noLoop && other.rule === rule && !before.includes(other))) {
      const tuple = made.tuple.map((fact) => (fact.id >= firstId && this.modified.get(fact)?.old) || fact);
      const former = before.find((other) => other.tuple.every((fact, at) => fact === tuple[at]));
      const { owes = 'nothing', reason, firedAt, supports = [] } = former ?? {};
      const lacksFacts = supports.length > 0 && tuple.some((fact, at) => fact !== made.tuple[at]);
      if (owes !== 'firing') Object.assign(made, { owes: lacksFacts ? 'facts' : owes, reason, firedAt });
    }
    return isWhole;
  }

  perform(match, now) {
    const { rule, tuple, results } = match;
    const [rows, isWhole] = [rowsOf(tuple), match.owes === 'firing'];
    match.owes = 'nothing';
    if (isWhole) Object.assign(match, { reason: rule.reason(rows, results), firedAt: ++this.clock });
    for (const { template, data, isLogical } of rule.asserts(rows, results)) {
      if (isLogical ? this.agenda.includes(match) : isWhole)
        this.assert(template, data, now, isLogical ? match : undefined);
    }
    const [first] = tuple;
    const edited = isWhole && this.facts.includes(first) ? rule.edit?.(rows) : undefined;
    if (edited === undefined || JSON.stringify(edited) === JSON.stringify(first.data)) return isWhole;
    this.remove([first]);
    if (edited === null) this.settle(now);
    else this.modified.set(this.assert(first.template, edited, now), { old: first, rule });
    return isWhole;
  }

  keepCalendar(now) {
    const was = this.rules;
    this.rules = this.spec.rules.filter(
      (rule) => !this.disabled.includes(rule) && !(now < rule.from || now >= rule.until),
    );
    this.settle(now);
    this.agenda.push(
      ...this.matches(
        this.rules.filter((rule) => !rule.isTracked && !was.includes(rule)),
        now,
      ),
    );
  }

  expire(now) {
    this.remove(this.facts.filter((fact) => this.isExpired(fact, now)));
    for (const fact of this.facts) if (fact.age !== Infinity) fact.age = now - fact.at;
  }

  admitDue(now) {
    for (const fact of this.facts.filter(({ age, at }) => age === Infinity && at <= now + SKEW)) {
      Object.assign(fact, { age: now - fact.at, idInWindow: this.nextId++ });
      this.introduce(fact.idInWindow, now);
    }
  }

  /** To an edition that differs in which rules are disabled. Windows are filled anew, in the order of their facts. */
  upgrade(disabled, now) {
    this.disabled = disabled;
    this.expire(now);
    this.agenda = this.agenda.filter(({ rule, tuple, ids }) => `${ids}` === `${idsOf(rule, tuple)}`);
    for (const fact of this.facts) fact.idInWindow = fact.id;
    for (const match of this.agenda) match.ids = idsOf(match.rule, match.tuple);
    this.isRanked ||= this.spec.policy !== undefined;
  }

  /** A fact that another rule has modified is still one subject, and its last match counts. */
  outputOf(matches) {
    const originOf = (fact, rule) => {
      const step = this.modified.get(fact);
      return step && step.rule !== rule ? originOf(step.old, rule) : fact;
    };
    const subjectOf = ({ rule, tuple }) => `${rule.name} ${tuple.map((fact) => originOf(fact, rule).id)}`;
    const giving = matches.filter(({ rule }) => rule.gives);
    const counted = giving.filter(
      (match) => giving.findLast((other) => subjectOf(other) === subjectOf(match)) === match,
    );
    return COMBINERS[this.spec.how ?? 'last'](counted.map(({ tuple }) => tuple[0]?.data.n ?? 7)) ?? null;
  }

  /** Returns "runaway" if the rules do not come to rest. */
  evaluate({ facts, refresh, disabled }, now) {
    const { focus, policy, transient, mostFirings } = this.spec;
    const [since, known] = [this.clock, new Set(this.agenda)];
    this.modified = new Map();
    if (disabled) this.upgrade(disabled, now);
    this.keepCalendar(now);
    this.expire(now);
    this.admitDue(now);
    this.settle(now);
    if (policy && since + this.nextId > 1) this.isRanked ||= this.agenda.some((match) => !known.has(match));
    for (const { template, data } of facts) this.assert(template, data, now);
    const holding = refresh ? this.matches(this.rules, now) : [];
    if (refresh)
      this.agenda = this.agenda.filter((match) => !match.rule.isTimed || holding.some((other) => isSame(match, other)));
    for (const match of holding) {
      const known = this.agenda.find(
        (other) => isSame(match, other) && (other.rule.isTracked || other.owes !== 'nothing'),
      );
      if (known) known.owes = 'firing';
      else this.agenda.push(match);
    }
    const fired = [];
    const whole = [];
    run: for (const module of focus.toReversed()) {
      for (let match = this.next(module); match; match = this.next(module)) {
        if (fired.push([match.rule.name, rowsOf(match.tuple)]) > mostFirings) return 'runaway';
        if (!this.fire(match, now)) continue;
        whole.push({ ...match });
        if (match.rule.halts) break run;
      }
    }
    const standing = this.agenda
      .filter(({ firedAt }) => policy && firedAt <= since)
      .sort((a, b) => a.firedAt - b.firedAt);
    const actions = [...standing, ...whole].filter(({ rule }) => rule.action);
    const listed = actions.filter(
      (action, index) =>
        actions.findIndex(({ rule, reason }) => rule === action.rule && reason === action.reason) === index,
    );
    const last = (action) => actions.findLast(({ rule }) => rule.action === action);
    const winners = {
      first: actions[0],
      last: actions.at(-1),
      deny_overrides: last('deny') ?? last('escalate') ?? actions.at(-1),
    };
    const winner = policy ? winners[policy.combine] : listed.at(-1);
    const decision = winner?.rule.action ?? (policy ? policy.default_decision : 'deny');
    this.remove(this.facts.filter(({ template }) => template === transient));
    this.settle(now);
    return {
      decision,
      output: this.outputOf([...standing, ...whole]),
      reasons: listed
        .filter(({ rule }) => rule.action === decision)
        .map(({ rule, reason }) => ({ id: rule.name, text: reason })),
      reason: winner?.reason ?? 'default decision (no rules fired)',
      rule_trace: listed.map(({ rule }) => rule.name),
      fired,
    };
  }
}
