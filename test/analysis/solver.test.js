// The solver's answers against brute force.
import assert from 'node:assert/strict';
import t from 'tap';
import { explain } from '../../dist/analysis/explain.js';
import { check, diagnose } from '../../dist/jobs/tasks.js';
import { forAll } from '../support/random.js';
import { ask, compiled, load, runAt } from '../support/rulesets.js';
import { randomModel } from './generate.js';

const subsetsOf = (items) => items.reduce((all, item) => all.flatMap((subset) => [subset, [...subset, item]]), [[]]);
const agreeOn = (names, a, b) => names.every((name) => a[name] === b[name]);

/** `test` gets a ruleset, and every filling of its inputs with the decision for it. */
function forModels(t, runs, isHard, test) {
  return forAll(t, runs, async (dice) => {
    const { files, inputs, everyFilling } = randomModel(dice, isHard);
    const ruleset = await compiled(files);
    const worlds = everyFilling.map((filling) => ({
      filling,
      decision: ask(ruleset, { inputs: filling, outputs: [] }).decision,
    }));
    try {
      await test({ dice, ruleset, files, inputs, names: Object.keys(inputs), worlds });
    } catch (error) {
      throw new Error(`${error.message}\n${files['a.yaml'].replace(/\s+/g, ' ')}\n${files['t.csv']}`);
    }
  });
}

function question({ dice, ruleset, names, worlds }, limits) {
  const given = names.filter(() => dice.chance(0.35));
  const { filling } = dice.pick(worlds);
  const possible = worlds.filter((world) => agreeOn(given, world.filling, filling));
  const reply = ask(ruleset, { inputs: Object.fromEntries(given.map((name) => [name, filling[name]])) }, limits);
  const others = (name) => names.filter((other) => other !== name);
  const matters = (name) =>
    possible.some((a) =>
      possible.some((b) => a.decision !== b.decision && agreeOn(others(name), a.filling, b.filling)),
    );
  const settles = (asked) =>
    possible.some((a) => possible.every((b) => a.decision === b.decision || !agreeOn(asked, a.filling, b.filling)));
  if (reply.complete) for (const { decision } of possible) assert.equal(reply.decision, decision);
  return { reply, missing: names.filter(matters), settles };
}

t.test('complete and missing are exact, and the path is the cheapest', (t) =>
  forModels(t, 150, false, (model) => {
    const costOf = (asked) => asked.reduce((sum, name) => sum + model.inputs[name].cost, 0);
    for (let round = 0; round < 5; round++) {
      const { reply, missing, settles } = question(model);
      assert.deepEqual([reply.complete, reply.missing ?? []], [missing.length === 0, missing]);
      if (reply.complete) continue;
      assert(reply.exact && settles(reply.shortest_path));
      assert.equal(costOf(reply.shortest_path), Math.min(...subsetsOf(missing).filter(settles).map(costOf)));
      assert.equal(reply.next_question.cost, Math.min(...reply.shortest_path.map((name) => costOf([name]))));
    }
  }),
);

t.test('with hard conditions, or no budget, it may ask too much but never too little', async (t) => {
  let inexact = 0;
  await forModels(t, 100, true, (model) => {
    const limits = { solverSteps: model.dice.pick([30, 300, 400_000]) };
    for (let round = 0; round < 5; round++) {
      const { reply, missing } = question(model, limits);
      for (const name of missing) assert(reply.missing.includes(name));
      assert(reply.complete || reply.missing.includes(reply.next_question.input));
      inexact += reply.exact === false;
    }
  });
  t.ok(inexact > 20, `${inexact} replies passed the budget`);
});

for (const isHard of [false, true]) {
  t.test(`a change of inputs works${isHard ? ', with hard conditions too' : ', and none is smaller'}`, (t) =>
    forModels(t, isHard ? 40 : 150, isHard, ({ dice, ruleset, names, worlds }) => {
      const { filling, decision } = dice.pick(worlds);
      const expected = dice.pick([dice.pick(worlds).decision, 'high', 'eligible']);
      const { changes, is_failure, exact } = diagnose(runAt(), ruleset, { inputs: filling, expected });
      const good = worlds.filter((world) => world.decision === expected).map((world) => world.filling);
      assert.equal(is_failure, decision !== expected);
      assert(exact || isHard);
      if (changes === null) return assert(good.length === 0 || !exact);
      const changed = { ...filling, ...Object.fromEntries(changes.map(({ input, to }) => [input, to])) };
      assert.equal(ask(ruleset, { inputs: changed }).decision, expected);
      if (!exact) return;
      assert.equal(
        changes.length,
        Math.min(...good.map((other) => names.filter((name) => other[name] !== filling[name]).length)),
      );
      const nearer = good.filter(
        (other) =>
          agreeOn(
            names.filter((name) => name !== 'n'),
            other,
            changed,
          ) && Math.abs(other.n - filling.n) < Math.abs(changed.n - filling.n),
      );
      assert.deepEqual(nearer, []);
    }),
  );

  t.test(`each warning is true${isHard ? ', with hard conditions too' : ', and none is missed'}`, async (t) => {
    const counts = { never_true: 0, unreachable: 0, gap: 0 };
    await forModels(t, 100, isHard, async ({ ruleset, files, worlds }) => {
      const { diagnostics } = check(runAt(), await load(files));
      const traceOf = (inputs) => ask(ruleset, { inputs, explain: true }).trace;
      const taken = new Set(
        worlds.flatMap(({ filling }) => Object.values(traceOf(filling)).flatMap((entry) => entry.taken ?? [])),
      );
      const branches = explain(ruleset.program).filter(({ parent }) => parent !== null);
      const isAt = (diagnostic, { file, line }) =>
        diagnostic.code !== 'gap' && diagnostic.file === file && diagnostic.line === line;
      for (const diagnostic of diagnostics) {
        counts[diagnostic.code]++;
        if (diagnostic.code !== 'gap') assert(!taken.has(branches.find((branch) => isAt(diagnostic, branch)).id));
        else {
          const { row, verdict } = traceOf({ ...worlds[0].filling, ...diagnostic.example });
          assert.deepEqual(...(diagnostic.file === 't.csv' ? [row.rows, []] : [verdict.value, null]));
        }
      }
      if (isHard) return;
      for (const branch of branches.filter(
        ({ id, parent }) => !taken.has(id) && (taken.has(parent) || !parent.includes('/')),
      )) {
        assert(
          diagnostics.some((diagnostic) => isAt(diagnostic, branch)),
          `${branch.id} is never taken`,
        );
      }
      const hasGap = worlds.some(({ filling }) => traceOf(filling).row.rows.length === 0);
      assert.equal(
        diagnostics.some(({ code, file }) => code === 'gap' && file === 't.csv'),
        hasGap,
      );
    });
    t.ok(
      Object.values(counts).every((count) => count > 5),
      JSON.stringify(counts),
    );
  });
}
