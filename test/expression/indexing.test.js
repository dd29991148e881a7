// The index may skip a test only where it could not have failed.

import assert from 'node:assert/strict';
import t from 'tap';
import { finish } from '../../dist/common/steps.js';
import { constraintsOn } from '../../dist/expression/constraints.js';
import { compileExpression } from '../../dist/expression/generate.js';
import { indexConditions } from '../../dist/expression/indexing/build.js';
import { and, compare, literal, member, not, slot } from '../../dist/expression/tree.js';
import { INTEGER, NUMBER } from '../../dist/expression/types.js';
import { forAll } from '../support/random.js';
import { runAt } from '../support/rulesets.js';

const ROW = { name: 'row' };
const SLOTS = [slot(ROW, 0, INTEGER), slot(ROW, 1, NUMBER), slot(ROW, 2, NUMBER)];
const EDGES = [0.5, 2.5, 1 + Number.EPSILON, Number.MIN_VALUE, Number.MAX_VALUE, -Number.MAX_VALUE];

function randomConditions(dice) {
  const number = () => (dice.chance(0.9) ? dice.int(-1, 4) : dice.pick(EDGES));
  const conditionsOn = (subject) => {
    const low = number();
    return dice.pick([
      [compare('=', subject, literal(dice.chance(0.1) ? null : low))],
      [member(subject, dice.some(0, 5, number))],
      [compare(dice.pick(['<', '<=', '>', '>=', '!=']), subject, literal(low))],
      [compare(dice.pick(['<', '<=', '>', '>=']), literal(low), subject)],
      [
        compare(dice.pick(['>', '>=']), subject, literal(low)),
        compare(dice.pick(['<', '<=']), subject, literal(low + dice.int(0, 2))),
      ],
      [not(compare('=', subject, literal(low)))],
    ]);
  };
  return dice.some(0, 3, () => conditionsOn(dice.pick(SLOTS))).flat();
}

t.test('the candidates hold every match in order, and a proven candidate is a match', async (t) => {
  let proofs = 0;
  await forAll(t, 150, (dice) => {
    const items = dice.some(0, dice.pick([8, 400]), () => randomConditions(dice));
    const tests = items.map((conditions) => compileExpression([ROW], and(conditions)));
    const index = finish(indexConditions(items, (conditions) => constraintsOn(ROW, conditions)));
    for (let round = 0; round < 40; round++) {
      const other = () => dice.pick([null, dice.int(-2, 6), dice.int(-2, 6), dice.pick(EDGES), Infinity]);
      const row = [dice.pick([null, dice.int(-2, 6), dice.int(-2, 6)]), other(), other()];
      const holds = (position) => tests[position](runAt(), row) === true;
      const found = index.candidates(row).filter((position) => index.proves(position) || holds(position));
      assert.deepEqual(found, [...items.keys()].filter(holds));
      proofs += found.filter((position) => index.proves(position) && items[position].length > 1).length;
    }
  });
  t.ok(proofs > 100, `${proofs} matches of several conditions needed no test`);
});
