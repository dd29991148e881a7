// Under a policy, a session answers as a new one with the same facts: after any upgrade, any wait, and any restore.
import assert from 'node:assert/strict';
import t from 'tap';
import { forAll } from '../support/random.js';
import { compiled } from '../support/rulesets.js';
import { EDITS, filesOf, REWORDINGS, randomDesign, randomFact, spell } from './policies.js';
import { TestSession } from './session.js';

const answerOf = ({ decision, reason, rule_trace, warnings = [] }) => ({
  decision,
  reason,
  rule_trace,
  warnings: warnings.filter((line) => !line.includes('count it once')).sort(),
});

/** A match whose module has finished waits for the next evaluation, so this asks until all have had their turn. */
function settled(session, ...first) {
  session.evaluate(...first);
  session.evaluate();
  return answerOf(session.evaluate());
}

function asNew(ruleset, facts, now) {
  return settled(Object.assign(new TestSession(ruleset), { now }), facts);
}

function shake(dice, session) {
  if (dice.chance(0.2)) session.compact();
  if (dice.chance(0.4)) session.restore();
  if (dice.chance(0.3))
    session.after(100).evaluate([spell(dice, randomFact(dice))], { dry_run: true }) && session.after(-100);
}

/** In one module, every match has its turn in the first evaluation. */
function designOf(dice) {
  const design = randomDesign(dice);
  const isFlat = design.rules.every(({ then }) => !then.assert.some(({ logical }) => logical));
  if (!isFlat) for (const rule of design.rules) rule.module = 'm';
  return design;
}

/** No two differ only in what they omit, since a session keeps one of two equal facts. */
function factsOf(dice) {
  const facts = dice.some(1, 6, () => randomFact(dice));
  return [
    ...new Map(
      facts.map((fact) => [
        JSON.stringify([fact.template, { ...fact.data, n: 0 }].map((part) => Object.entries(part).sort())),
        fact,
      ]),
    ).values(),
  ];
}

function edited(dice, design, edits) {
  const next = structuredClone(design);
  for (const edit of dice.some(1, 3, () => dice.pick(edits))) edit(dice, next);
  if (next.rules.some(({ then }) => then.assert.some(({ logical }) => logical)))
    for (const rule of next.rules) rule.module = 'm';
  // An upgrade to the same version is none.
  return { ...next, edition: (design.edition ?? 0) + 1 };
}

const rulesetOf = (design) =>
  compiled({ ...filesOf(design), 'edition.yaml': { rules: [], module: 'm', description: `${design.edition}` } });

t.test('after any edit and upgrade', async (t) => {
  let changed = 0;
  await forAll(t, 150, async (dice) => {
    let design = designOf(dice);
    const facts = factsOf(dice).map((fact) => spell(dice, fact));
    const session = new TestSession(await rulesetOf(dice.chance(0.2) ? { ...design, policy: undefined } : design));
    for (const fact of facts) dice.chance(0.5) ? session.evaluate([fact]) : session.assert(fact);
    let last;
    for (let round = 0; round < 3; round++) {
      shake(dice, session.after(dice.pick([0, 7])));
      design = edited(dice, design, EDITS);
      const to = await rulesetOf(design);
      const [expected, message] = [asNew(to, facts, session.now), JSON.stringify({ design, facts, now: session.now })];
      assert.deepEqual(answerOf(session.evaluate([], { to })), expected, message);
      shake(dice, session);
      assert.deepEqual(answerOf(session.evaluate()), expected, message);
      changed += last !== undefined && last !== expected.decision;
      last = expected.decision;
    }
  });
  t.ok(changed > 30, `${changed} upgrades changed the decision`);
});

t.test('a reworded rule, and its neighbours, do not repeat what they asserted', async (t) => {
  let logged = 0;
  await forAll(t, 100, async (dice) => {
    const design = designOf(dice);
    const session = new TestSession(await rulesetOf(design));
    settled(
      session,
      factsOf(dice).map((fact) => spell(dice, fact)),
    );
    logged += session.retract('log');
    shake(dice, session);
    settled(session, [], { to: await rulesetOf(edited(dice, design, REWORDINGS)) });
    assert.deepEqual(session.all('log'), [], JSON.stringify(design));
  });
  t.ok(logged > 30, `${logged} facts were there to repeat`);
});

t.test('after any wait', async (t) => {
  let changed = 0;
  await forAll(t, 200, async (dice) => {
    const design = designOf(dice);
    const [ruleset, facts] = [await rulesetOf(design), factsOf(dice).map((fact) => spell(dice, fact))];
    const session = new TestSession(ruleset).after(-3);
    let last = session.evaluate(facts).decision;
    for (let round = 0; round < 5; round++) {
      shake(dice, session.after(dice.pick([0, 3, 7, 10])));
      const expected = asNew(ruleset, facts, session.now);
      assert.deepEqual(answerOf(session.evaluate()), expected, JSON.stringify({ design, facts, now: session.now }));
      changed += last !== expected.decision;
      last = expected.decision;
    }
  });
  t.ok(changed > 50, `time changed ${changed} decisions`);
});

t.test('respelling an instant changes nothing', (t) =>
  forAll(t, 100, async (dice) => {
    const ruleset = await rulesetOf(designOf(dice));
    // Enough that indexes are built.
    const batches = dice.some(1, 3, () => dice.some(1, 14, () => randomFact(dice)));
    const gone = randomFact(dice);
    const play = () => {
      const session = new TestSession(ruleset);
      const replies = batches.map((facts) => {
        shake(dice, session.after(4));
        return answerOf(session.evaluate(facts.map((fact) => spell(dice, fact))));
      });
      const count = session.retract(gone.template, { at: spell(dice, gone).data.at });
      return [replies, count, answerOf(session.evaluate()), session.all('a').length];
    };
    assert.deepEqual(play(), play());
  }),
);
