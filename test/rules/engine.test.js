// The engine against the naive matcher, in memory and restored from Postgres after every step.
import assert from 'node:assert/strict';
import { pino } from 'pino';
import t from 'tap';
import { finish } from '../../dist/common/steps.js';
import { dataOf } from '../../dist/rules/template.js';
import { assemble } from '../../dist/service/backend.js';
import { readSettings } from '../../dist/service/settings.js';
import { LiveSession } from '../../dist/session/live.js';
import { assertIn, evaluateIn, retractIn } from '../../dist/session/requests.js';
import { migrate } from '../../dist/store/migrate.js';
import { replaceSnapshot } from '../../dist/store/sessions.js';
import { startPostgres } from '../support/postgres.js';
import { forAll } from '../support/random.js';
import { compiled, runAt } from '../support/rulesets.js';
import { randomData, randomRuleset, randomSteps } from './generate.js';
import { NaiveEngine } from './naive.js';

/** `onUpgrade` is given the session that takes the place of this one. */
function onEngine(session, step, firings, onUpgrade) {
  const run = runAt(step.now, { firings });
  let [answer, { state }] = [null, session];
  if (step.kind === 'assert') assertIn(run, session, step);
  else if (step.kind === 'retract') answer = retractIn(run, session, step);
  else {
    const [{ decision, reason, rule_trace, trace, reasons, outputs }, successor] = evaluateIn(
      run,
      session,
      { name: 'r', current: step.to },
      { ...step, explain: true, reasons: true, upgrade: step.to !== undefined },
    );
    if (successor) state = onUpgrade(successor).state;
    const fired = trace
      .filter(({ standing }) => !standing)
      .map(({ rule, matched }) => [rule, matched.map(({ data }) => data)]);
    answer = { decision, reason, rule_trace, fired, reasons, output: outputs?.n ?? null };
  }
  return { answer, facts: state.allFacts().map((fact) => [fact.template.name, dataOf(fact)]) };
}

function onNaive(engine, step) {
  let answer = null;
  if (step.kind === 'assert') engine.assert(step.template, step.data, step.now);
  else if (step.kind === 'retract') answer = engine.retract(engine.select(step.template, step.filter), step.now);
  else answer = engine.evaluate(step, step.now);
  return answer === 'runaway' ? answer : { answer, facts: engine.facts.map(({ template, data }) => [template, data]) };
}

/** `open` gives the function that plays one step on the real engine. Counts what happened in `tally`. */
async function compare(dice, style, tally, open, mayUpgrade = false) {
  const { files, filesOf, spec } = randomRuleset(dice, style);
  const play = open(await compiled(files), spec.mostFirings, dice);
  let naive = new NaiveEngine(spec);
  const steps = randomSteps(dice, 18);
  for (const [index, step] of steps.entries()) {
    if (mayUpgrade && index > 0 && step.kind === 'evaluate' && dice.chance(0.1)) {
      step.disabled = spec.rules.filter(() => dice.chance(0.25));
      Object.defineProperty(step, 'to', { value: await compiled(filesOf(step.disabled, index)) });
    }
    const changed = naive.copy();
    const expected = onNaive(changed, step);
    const actual = await play(step).catch((error) =>
      /FIRINGS|MAX_WORK/.test(error.message) ? 'runaway' : Promise.reject(error),
    );
    if (changed.isRanked)
      for (const reply of [actual, expected]) if (reply.answer?.fired) reply.answer = { fired: reply.answer.fired };
    try {
      assert.deepEqual(actual, expected);
    } catch (error) {
      throw new Error(`${error.message}\n${JSON.stringify({ files, steps: steps.slice(0, index + 1) })}`);
    }
    tally.firings += expected.answer?.fired?.length ?? 0;
    tally.runaways += expected === 'runaway';
    // A session that its first request failed to start takes no others.
    if (expected === 'runaway' && index === 0) return;
    if (expected !== 'runaway' && !step.isDryRun) naive = changed;
  }
}

function inMemory(ruleset, firings) {
  const session = new LiveSession('r', ruleset);
  return async (step) => {
    try {
      const result = onEngine(session, step, firings);
      if (!step.isDryRun) session.state.commit();
      return result;
    } finally {
      session.state.rollback();
    }
  };
}

for (const [style, runs] of [
  ['fathom', 120],
  ['extended', 200],
]) {
  t.test(`${style} rules in memory, with commits and rollbacks`, async (t) => {
    const tally = { firings: 0, runaways: 0 };
    await forAll(t, runs, (dice) => compare(dice, style, tally, inMemory));
    t.ok(
      tally.firings > 2000 && (style === 'fathom' || tally.runaways > 3),
      `the cases are not trivial: ${JSON.stringify(tally)}`,
    );
  });
}

/** Forgets the session now and then, and rebuilds it from what it would have stored. */
function withRestores(ruleset, firings, dice) {
  let [session, snapshot, journal] = [new LiveSession('r', ruleset), [], []];
  return async (step) => {
    if (dice.chance(0.3)) {
      session = new LiveSession('r', session.ruleset);
      finish(session.catchUp({ key: 'k', head: 0, snapshot, journal }));
    }
    const old = session;
    try {
      const result = onEngine(old, step, firings, (successor) => {
        if (!step.isDryRun) session = successor;
        return successor;
      });
      if (step.isDryRun) return result;
      journal.push(session.effects() ?? '{}');
      session.state.commit();
      if (session !== old || dice.chance(0.1)) [snapshot, journal] = [[...session.snapshot()], []];
      return result;
    } finally {
      old.state.rollback();
    }
  };
}

t.test('every form of rule, with restores and upgrades at random points', async (t) => {
  const tally = { firings: 0, runaways: 0 };
  await forAll(t, 200, (dice) => compare(dice, 'full', tally, withRestores, true));
  t.ok(tally.firings > 1000, `the cases are not trivial: ${JSON.stringify(tally)}`);
});

t.test('with only logical rules, every order of the same requests ends in the same facts', async (t) => {
  let derived = 0;
  await forAll(t, 150, async (dice) => {
    const ruleset = await compiled(randomRuleset(dice, 'logical').files);
    const facts = dice.some(3, 9, () => ({
      template: dice.pick(['a', 'a', 'b', 'c']),
      data: { ...randomData(dice), ts: 0 },
    }));
    const unique = [...new Map(facts.map((fact) => [JSON.stringify(fact), fact])).values()];
    const gone = unique.filter(() => dice.chance(0.4));
    const evaluation = { kind: 'evaluate', facts: [] };
    const endOf = async (steps) => {
      const play = inMemory(ruleset, 100_000);
      for (const step of steps) await play(step);
      return (await play(evaluation)).facts.map((fact) => JSON.stringify(fact)).sort();
    };
    const expected = await endOf(
      unique.filter((fact) => !gone.includes(fact)).map((fact) => ({ kind: 'assert', ...fact })),
    );
    derived += expected.length - (unique.length - gone.length);
    for (let round = 0; round < 4; round++) {
      const seen = new Set();
      // A fact's second turn is its retraction.
      const turns = dice
        .shuffled([...unique, ...gone])
        .map((fact) =>
          seen.size < seen.add(fact).size
            ? { kind: 'assert', ...fact }
            : { kind: 'retract', template: fact.template, filter: fact.data },
        );
      assert.deepEqual(
        await endOf(turns.flatMap((turn) => (dice.chance(0.6) ? [turn, evaluation] : [turn]))),
        expected,
      );
    }
  });
  t.ok(derived > 150, `${derived} facts were derived`);
});

t.test('restored from Postgres after every step, and on a replica that catches up', async (t) => {
  const postgres = await startPostgres({ teardown: (stop) => t.teardown(stop) });
  const settings = readSettings({ DATABASE_URL: (await postgres.newDatabase()).url });
  const [forgetful, lagging] = [0, 1].map(() => assemble(settings, pino({ level: 'silent' })));
  for (const { database } of [forgetful, lagging]) {
    await migrate(database);
    t.teardown(() => database.close());
  }
  let count = 0;
  await forAll(t, 100, (dice) =>
    compare(dice, dice.pick(['fathom', 'extended', 'full']), { firings: 0, runaways: 0 }, (ruleset, firings) => {
      const id = `s${++count}`;
      return async (step) => {
        forgetful.sessions.cache.clear();
        const { sessions, database } = dice.chance(0.25) ? lagging : forgetful;
        const perform = (session) => ({ reply: JSON.stringify(onEngine(session, step, firings)) });
        const reply = await sessions.run({ id, isDryRun: step.isDryRun, origin: { name: 'r', ruleset }, perform });
        const session = sessions.cache.get(id);
        if (dice.chance(0.25))
          await database.transaction((client) =>
            replaceSnapshot(client, id, session, ruleset.version, session.snapshot()),
          );
        return JSON.parse(reply);
      };
    }),
  );
  t.ok(forgetful.sessions.counts.restores > 200, 'sessions were restored');
});
