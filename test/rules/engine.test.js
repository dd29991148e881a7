// The engine against the naive matcher, in memory and restored from Postgres after every step.
import assert from 'node:assert/strict';
import { pino } from 'pino';
import t from 'tap';
import { dataOf } from '../../dist/rules/template.js';
import { assemble } from '../../dist/service/backend.js';
import { readSettings } from '../../dist/service/settings.js';
import { LiveSession } from '../../dist/session/live.js';
import { assertIn, evaluateIn, retractIn } from '../../dist/session/operations.js';
import { migrate } from '../../dist/store/migrate.js';
import { replaceSnapshot } from '../../dist/store/sessions.js';
import { startPostgres } from '../support/postgres.js';
import { forAll } from '../support/random.js';
import { compiled, runAt } from '../support/rulesets.js';
import { randomRuleset, randomSteps } from './generate.js';
import { NaiveEngine } from './naive.js';

function onEngine(session, step) {
  const run = runAt(step.now);
  let answer = null;
  if (step.kind === 'assert') assertIn(run, session, step);
  else if (step.kind === 'retract') answer = retractIn(run, session, step);
  else {
    const [{ decision, reason, rule_trace, trace }] = evaluateIn(
      run,
      session,
      { name: 'r' },
      { ...step, explain: true },
    );
    answer = {
      decision,
      reason,
      rule_trace,
      fired: trace.map(({ rule, matched }) => [rule, matched.map(({ data }) => data)]),
    };
  }
  return { answer, facts: session.state.allFacts().map((fact) => [fact.template.name, dataOf(fact)]) };
}

function onNaive(engine, step) {
  let answer = null;
  if (step.kind === 'assert') engine.assert(step.template, step.data, step.now);
  else if (step.kind === 'retract') answer = engine.retract(engine.select(step.template, step.filter), step.now);
  else answer = engine.evaluate(step, step.now);
  return { answer, facts: engine.facts.map(({ template, data }) => [template, data]) };
}

/** `open` gives the function that plays one step on the real engine. Returns how many rules fired. */
async function compare(dice, mostSteps, open) {
  const { files, spec } = randomRuleset(dice);
  const play = open(await compiled(files));
  const naive = new NaiveEngine(spec);
  const steps = randomSteps(dice, mostSteps);
  let firings = 0;
  for (const [index, step] of steps.entries()) {
    const expected = onNaive(step.isDryRun ? naive.copy() : naive, step);
    const actual = await play(step);
    try {
      assert.deepEqual(actual, expected);
    } catch (error) {
      throw new Error(`${error.message}\n${JSON.stringify({ files, steps: steps.slice(0, index + 1) })}`);
    }
    firings += expected.answer?.fired?.length ?? 0;
  }
  return firings;
}

t.test('in memory, with commits and rollbacks', async (t) => {
  let firings = 0;
  await forAll(t, 200, async (dice) => {
    firings += await compare(dice, 24, (ruleset) => {
      const session = new LiveSession('r', ruleset);
      return (step) => {
        const result = onEngine(session, step);
        if (step.isDryRun) session.state.rollback();
        else session.state.commit();
        return result;
      };
    });
  });
  t.ok(firings > 5000, `the cases are not trivial: ${firings} firings`);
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
  await forAll(t, 60, (dice) =>
    compare(dice, 16, (ruleset) => {
      const id = `s${++count}`;
      return async (step) => {
        forgetful.sessions.cache.clear();
        const { sessions, database } = dice.chance(0.25) ? lagging : forgetful;
        const perform = (session) => ({ reply: JSON.stringify(onEngine(session, step)) });
        const reply = await sessions.run({ id, isDryRun: step.isDryRun, origin: { name: 'r', ruleset }, perform });
        const session = sessions.cache.get(id);
        if (dice.chance(0.25))
          await database.transaction((client) => replaceSnapshot(client, session, ruleset.version, session.snapshot()));
        return JSON.parse(reply);
      };
    }),
  );
  t.ok(forgetful.sessions.counts.restores > 200, 'sessions were restored');
});
