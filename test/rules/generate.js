// Random rulesets, each written twice: as a file for the engine, and as closures for the naive one.
import { NOW } from '../support/rulesets.js';
import { randomGroup } from './groups.js';

const TEMPLATES = ['a', 'b', 'c'];
const WORDS = ['x', 'y', 'xy', 'z'];
const SLOTS = [
  { name: 'n', type: 'integer' },
  { name: 's', type: 'string' },
  { name: 'ts', type: 'float' },
];

export function randomData(dice) {
  return { n: dice.int(0, 4), s: dice.pick(WORDS), ts: NOW + dice.pick([0, 4, 8]) };
}

export const WINDOW = 4;
const fits = (template, isRecent) => (fact) => fact.template === template && !(isRecent && fact.age > WINDOW);

/** A condition of pattern `at`: its YAML, and its meaning over the rows of a tuple. */
function randomCondition(dice, at, count, isTimeless) {
  const [n, s, other, template] = [dice.int(0, 4), dice.pick(WORDS), dice.int(0, count - 1), dice.pick(TEMPLATES)];
  const on = (slot, expression, holds) => ({
    yaml: { slot, expression },
    holds: (rows, ...rest) => holds(rows[at][slot], rows, ...rest),
  });
  const having = (facts, word) =>
    facts.filter((fact) => fact.template === template && fact.data.s === word).map(({ data }) => data);
  const join = on('n', `equals($p${other}.n)`, (value, rows) => value === rows[other].n);
  const temporal = [
    on('ts', 'changed_within(5)', (value, _rows, _facts, now) => now - value < 5),
    on('s', `count_exceeds(${template}, s, ${s}, 1)`, (_value, _rows, facts) => having(facts, s).length > 1),
    on('s', `last_n(${template}, s, ?s${other}, 2)`, (_value, rows, facts) => having(facts, rows[other].s).length >= 2),
    on('s', `rate_exceeds(${template}, s, ${s}, 0, 5)`, (_value, _rows, facts, now) =>
      having(facts, s).some(({ ts }) => now - ts < 5),
    ),
    on('s', `distinct_count(${template}, s, n, 1)`, (_value, _rows, facts) =>
      WORDS.some((word) => new Set(having(facts, word).map((data) => data.n)).size > 1),
    ),
  ];
  return dice.pick([
    join,
    join,
    on('s', `equals(?s${other})`, (value, rows) => value === rows[other].s),
    on('s', `not_equals($p${other}.s)`, (value, rows) => value !== rows[other].s),
    on('n', `greater_than($p${other}.n)`, (value, rows) => value > rows[other].n),
    on('s', `equals(${s})`, (value) => value === s),
    on('n', `equals(${n})`, (value) => value === n),
    on('n', `greater_than(${n})`, (value) => value > n),
    on('n', `less_than(${n})`, (value) => value < n),
    on('s', `in([${s}, z])`, (value) => value === s || value === 'z'),
    on('n', `not_in([${n}, 1])`, (value) => value !== n && value !== 1),
    on('s', `contains(${s})`, (value) => value.includes(s)),
    on('s', 'matches(^x.?$)', (value) => value.startsWith('x')),
    { yaml: { test: `(evenp (+ ?n${at} ?n${other}))` }, holds: (rows) => (rows[at].n + rows[other].n) % 2 === 0 },
    ...(isTimeless ? [] : temporal),
  ]);
}

const AGGREGATES = {
  count: (values) => values.length,
  sum: (values) => values.reduce((sum, value) => sum + value, 0),
  min: (values) => (values.length === 0 ? null : Math.min(...values)),
  max: (values) => (values.length === 0 ? null : Math.max(...values)),
  distinct: (values) => new Set(values).size,
};

function randomQuery(dice, asks, templates, hasRows, hasWindows) {
  const [template, n, isRecent] = [dice.pick(templates), dice.int(0, 3), hasWindows && dice.chance(0.3)];
  const alone = [
    ['true', () => true],
    [`q.n > ${n}`, (q) => q.n > n],
    ['q.n + 1 != 2 and q.s = "x"', (q) => q.n !== 1 && q.s === 'x'],
  ];
  const joined = [
    ['q.s = p0.s', (q, p) => q.s === p.s],
    ['p0.n = q.n and q.s = p0.s', (q, p) => q.n === p.n && q.s === p.s],
    ['q.n = p0.n + 1', (q, p) => q.n === p.n + 1],
    ['q.s = p0.s and q.n > p0.n', (q, p) => q.s === p.s && q.n > p.n],
  ];
  const [where, holds] = dice.pick(hasRows ? [...alone, ...joined, ...joined] : alone);
  const pattern = { template, alias: 'q', where, within: isRecent ? WINDOW : undefined };
  const found = (rows, facts) => facts.filter((fact) => fits(template, isRecent)(fact) && holds(fact.data, rows[0]));
  return {
    asks,
    found,
    yaml: AGGREGATES[asks] ? { aggregate: asks, of: 'q.n', as: 'total', ...pattern } : { [asks]: pattern },
  };
}

/** The keys that say whether a rule fires, and what it gives beside an action. */
function randomOptions(dice, mayLoop) {
  const [from, until] = [
    dice.chance(0.15) ? NOW + dice.int(1, 8) : undefined,
    dice.chance(0.15) ? NOW + dice.int(4, 14) : undefined,
  ];
  return { from, until, isEnabled: dice.chance(0.9), noLoop: mayLoop && dice.chance(0.5), gives: dice.chance(0.4) };
}

const instant = (time) => time && new Date(time * 1000).toISOString();

/**
 * `style` is "fathom", "extended", or "logical" for rules that only derive, and negate only lower templates.
 * `isFull` adds groups and options to an extended rule.
 */
function randomRule(dice, module, index, style, policy, isFull) {
  const [isExtended, isOnlyLogical] = [style !== 'fathom', style === 'logical'];
  const derived = isOnlyLogical
    ? dice.pick(['b', 'c'])
    : dice.chance(isExtended ? 0.5 : 0.3)
      ? dice.pick(TEMPLATES)
      : undefined;
  const [readable, lower] = isOnlyLogical
    ? [1, 0].map((more) => TEMPLATES.slice(0, TEMPLATES.indexOf(derived) + more))
    : [TEMPLATES, TEMPLATES];
  const templates = dice.some(isExtended && dice.chance(0.1) ? 0 : 1, isExtended ? 2 : 3, () => dice.pick(readable));
  const [last, hasRows] = [templates.length - 1, templates.length > 0];
  const recent = templates.map(() => style === 'extended' && dice.chance(0.15));
  const conditions = templates.map((_, at) =>
    dice.some(last > (isExtended ? 0 : 1) ? 1 : 0, isExtended ? 1 : 2, () =>
      randomCondition(dice, at, templates.length, isExtended),
    ),
  );
  const aggregate = dice.pick(Object.keys(AGGREGATES));
  const source = () => {
    const [template, isRecent] = [dice.pick(TEMPLATES), dice.chance(0.2)];
    return { template, within: isRecent ? WINDOW : undefined, fits: fits(template, isRecent) };
  };
  const group = isFull && dice.chance(0.6) ? randomGroup(dice, { count: 0, source }, hasRows ? ['p0'] : []) : undefined;
  const groupHolds = (rows, facts, serves) => !group || group.ways({ p0: rows[0] }, facts, serves).length > 0;
  const options = isFull ? randomOptions(dice, !recent.includes(true)) : { isEnabled: true };
  const asked =
    isExtended && !(group && dice.chance(0.7))
      ? dice.pick([
          ['not'],
          ['exists'],
          [aggregate],
          ['not', aggregate],
          ['exists', 'not'],
          ...(hasRows ? [[], [], []] : []),
        ])
      : [];
  const queries = asked.map((asks) =>
    randomQuery(dice, asks, asks === 'exists' ? readable : lower, hasRows, !isOnlyLogical),
  );
  const [hasTotal, least] = [asked.includes(aggregate), dice.int(0, 2)];
  const isLogical = isOnlyLogical || (isExtended && derived !== undefined && dice.chance(0.7));
  const action = derived && dice.chance(0.5) ? undefined : dice.pick(['allow', 'deny', 'escalate']);
  const [salience, step] = [dice.pick([0, 0, 5, -5]), dice.int(0, 1)];
  const edit =
    style === 'extended' && hasRows
      ? dice.pick(['modify', 'retract', ...(options.noLoop ? ['modify'] : Array(8))])
      : undefined;
  const halts = style === 'extended' && dice.chance(0.04);
  const bindings = (at) => ['n', 's'].map((slot) => ({ slot, bind: `?${slot}${at}` }));
  const fathomAssert = { template: derived, slots: { n: `(mod (+ ?n0 ${step}) 3)`, s: `?s${last}` } };
  const set = {
    n: `modulo(${hasTotal ? 'total' : hasRows ? 'p0.n' : 0} + ${step}, 3)`,
    s: hasRows ? `p${last}.s` : '"z"',
  };
  return {
    name: `${module}::r${index}`,
    module,
    salience,
    action,
    halts,
    ...options,
    groupHolds,
    isTracked:
      queries.length > 0 || group?.isPlain === false || isLogical || Boolean(policy && (action || options.gives)),
    recent,
    isTimed: conditions.flat().some(({ yaml }) => /^(changed_within|rate_exceeds)/.test(yaml.expression)),
    patterns: templates.map((template, at) => fits(template, recent[at])),
    holds: (...args) => conditions.flat().every(({ holds }) => holds(...args)),
    judge(rows, facts) {
      if (!groupHolds(rows, facts, () => true)) return undefined;
      const results = [];
      for (const { asks, found } of queries) {
        const values = found(rows, facts).map(({ data }) => data.n);
        if (AGGREGATES[asks]) results.push(AGGREGATES[asks](values));
        else if (values.length > 0 === (asks === 'not')) return undefined;
      }
      return results.every((total) => total !== null && total >= least) && results;
    },
    witnesses: (rows, facts) =>
      queries.filter(({ asks }) => asks !== 'not' && asks !== 'sum').map(({ found }) => found(rows, facts)),
    reason: (rows, [total = '']) => `${hasRows ? `${rows[0].s} ${rows[last].n}` : ''} ${total}`,
    asserts: (rows, [total]) =>
      derived
        ? [
            {
              template: derived,
              data: { n: ((total ?? rows[0]?.n ?? 0) + step) % 3, s: rows[last]?.s ?? 'z', ts: 0 },
              isLogical,
            },
          ]
        : [],
    edit: { modify: ([row]) => ({ ...row, n: Math.min(row.n + 1, 3) }), retract: () => null }[edit],
    yaml: {
      name: `r${index}`,
      salience,
      from: instant(options.from),
      until: instant(options.until),
      no_loop: options.noLoop,
      when: [
        ...templates.map((template, at) => ({
          template,
          alias: `p${at}`,
          within: recent[at] ? WINDOW : undefined,
          conditions: [...bindings(at), ...conditions[at].map(({ yaml }) => yaml)],
        })),
        ...(group && index % 2 === 0 ? group.yaml : []),
        ...queries.map(({ yaml }) => yaml),
        ...(group && index % 2 === 1 ? group.yaml : []),
        ...(hasTotal ? [{ where: `total >= ${least}` }] : []),
      ],
      then: {
        action,
        reason: `${hasRows ? `{s0} {${isExtended ? `p${last}.n` : `n${last}`}}` : ''} ${hasTotal ? '{total}' : ''}`,
        assert: derived && [isExtended ? { template: derived, set, logical: isLogical } : fathomAssert],
        modify: edit === 'modify' ? [{ fact: 'p0', set: { n: 'min(p0.n + 1, 3)' } }] : undefined,
        retract: edit === 'retract' ? ['p0'] : undefined,
        halt: halts || undefined,
        outputs: options.gives ? { n: hasRows ? 'p0.n' : '7' } : undefined,
      },
    },
  };
}

/** The style "full" is "extended" with every other form of rule and template. */
export function randomRuleset(dice, given) {
  const [isFull, style] = [given === 'full', given === 'full' ? 'extended' : given];
  const modules = style === 'logical' ? ['m'] : ['m', 'k'];
  const focus = style === 'logical' ? ['m'] : dice.pick([['m', 'k'], ['k', 'm'], ['m']]);
  const ttl = style !== 'logical' && dice.chance(0.4) ? { c: 6 } : {};
  const policy =
    style === 'extended' && dice.chance(0.5)
      ? { default_decision: dice.pick(['allow', null]), combine: dice.pick(['last', 'first', 'deny_overrides']) }
      : undefined;
  const rules = modules.flatMap((module) =>
    dice.some(1, style === 'extended' ? 3 : 6, (index) => randomRule(dice, module, index, style, policy, isFull)),
  );
  const [transient, timed] = [0, 1].map(() => (isFull && dice.chance(0.5) ? dice.pick(TEMPLATES) : undefined));
  const how =
    policy && rules.some(({ gives }) => gives) ? dice.pick(['list', 'list', 'sum', 'min', 'first']) : undefined;
  const templates = TEMPLATES.map((name) => ({
    name,
    slots: SLOTS,
    ttl: ttl[name],
    transient: name === transient || undefined,
    time: name === timed ? 'ts' : undefined,
  }));
  const base = {
    templates,
    modules: modules.map((name) => ({ name })),
    focus_order: focus,
    policy: policy && { ...policy, outputs: how && { n: how } },
  };
  /** Editions differ in which rules are disabled. */
  const filesOf = (disabled, edition = 0) => {
    const files = { 'base.yaml': { ...base, description: `edition ${edition}` } };
    for (const [index, module] of modules.entries()) {
      const written = rules
        .filter((rule) => rule.module === module)
        .map((rule) => ({ ...rule.yaml, enabled: disabled.includes(rule) ? false : undefined }));
      files[`rules${index}.yaml`] = { module, rules: written };
    }
    return files;
  };
  const disabled = rules.filter(({ isEnabled }) => !isEnabled);
  return {
    files: filesOf(disabled),
    filesOf,
    spec: {
      rules: rules.filter(({ module }) => focus.includes(module)),
      disabled,
      focus,
      ttl,
      transient,
      timed,
      policy,
      how,
      mostFirings: style === 'fathom' ? 600 : 120,
    },
  };
}

export function randomSteps(dice, most) {
  let now = NOW;
  const randomFact = () => ({ template: dice.pick(['a', ...TEMPLATES]), data: randomData(dice) });
  return dice.some(4, most, (index) => {
    now += dice.pick([0, 0, 1, 3]);
    const kind = index === 0 ? 'evaluate' : dice.pick(['assert', 'assert', 'evaluate', 'evaluate', 'retract']);
    const isDryRun = index > 0 && dice.chance(0.15);
    if (kind === 'assert') return { kind, now, isDryRun, ...randomFact() };
    if (kind === 'evaluate')
      return { kind, now, isDryRun, facts: dice.some(0, 5, randomFact), refresh: dice.chance(0.15) };
    const { n, s } = randomData(dice);
    return {
      kind,
      now,
      isDryRun,
      template: dice.pick(TEMPLATES),
      filter: dice.pick([{ n }, { s }, { s }, { n, s }, {}]),
    };
  });
}
