// The pricing work, and calculations, as each peer does them best.
import assert from 'node:assert/strict';
import { ZenEngine } from '@gorules/zen-engine';
import { LogicEngine } from 'json-logic-engine';
import { Engine } from 'json-rules-engine';
import { clipsProgram } from './clips.js';
import { entrant, fastest } from './contest.js';
import { SECONDS } from './measure.js';

/** It evaluates on threads of its own, so it is also tried with many calls in flight. */
export async function zenEntrants(cases, type, content, answerOf) {
  const nodes = [{ type: 'inputNode' }, { type, content }, { type: 'outputNode' }];
  const decision = new ZenEngine().createDecision({
    nodes: nodes.map((node, id) => ({ ...node, id: `${id}`, name: `node${id}` })),
    edges: [0, 1].map((id) => ({ id: `edge${id}`, sourceId: `${id}`, targetId: `${id + 1}` })),
  });
  const decide = async (input) => answerOf((await decision.evaluate(input)).result);
  return [await entrant(cases, decide), await entrant(cases, decide, 32)];
}

export async function zenPricing(rows, cases) {
  const column = (name) => ({ id: name, name, field: name });
  const table = {
    hitPolicy: 'first',
    inputs: ['region', 'product', 'amount'].map(column),
    outputs: [column('band')],
    rules: rows.map(({ id, region, product, low, high }) => ({
      _id: `${id}`,
      region: `"${region}"`,
      product: `"${product}"`,
      amount: `[${low}..${high}]`,
      band: `${id}`,
    })),
  };
  return fastest(await zenEntrants(cases, 'decisionTableNode', table, ({ band }) => band));
}

/** With priorities it gives up on a rule at its first failed condition, and stops at the first match. */
function jsonRules(rows, isOrdered) {
  const rules = rows.map(({ id, region, product, low, high }) => {
    const tests = [
      ['product', 'equal', product],
      ['region', 'equal', region],
      ['amount', 'greaterThanInclusive', low],
      ['amount', 'lessThanInclusive', high],
    ];
    const all = tests.map(([fact, operator, value], at) => ({
      fact,
      operator,
      value,
      priority: isOrdered ? 9 - at : 1,
    }));
    return { conditions: { all }, event: { type: 'band', params: { id } }, priority: isOrdered ? rows.length - id : 1 };
  });
  const engine = new Engine(rules);
  if (isOrdered) engine.on('success', () => engine.stop());
  return async (order) => (await engine.run(order)).events[0].params.id;
}

export async function jsonRulesPricing(rows, cases) {
  return fastest([await entrant(cases, jsonRules(rows, true)), await entrant(cases, jsonRules(rows, false))]);
}

/** Built to JavaScript once, with the test that fails most often first in each row. */
export async function jsonLogicPricing(rows, cases) {
  const is = (name, value) => ({ '===': [{ var: name }, value] });
  const within = ({ low, high }) => [{ '>=': [{ var: 'amount' }, low] }, { '<=': [{ var: 'amount' }, high] }];
  const tests = (row) => ({ and: [is('product', row.product), is('region', row.region), ...within(row)] });
  const decide = new LogicEngine().build({ if: [...rows.flatMap((row) => [tests(row), row.id]), null] });
  return entrant(cases, decide);
}

/** One engine serves every order: assert, run, retract. The loop is in CLIPS, and the orders are already its values. */
export function clipsPricing(rows, cases) {
  const rule = ({ id, region, product, low, high }) => `
    (defrule r${id} (order (region ${region}) (product ${product}) (amount ?a&:(>= ?a ${low})&:(<= ?a ${high})))
      => (bind ?*band* ${id}))`;
  const order = ({ input: { region, product, amount }, answer }) => `
    (bind ?fact (assert (order (region ${region}) (product ${product}) (amount ${amount}))))
    (run) (retract ?fact) (if (<> ?*band* ${answer}) then (bind ?*wrong* 1))`;
  const parts = Array.from({ length: cases.length / 32 }, (_, part) => cases.slice(part * 32, part * 32 + 32));
  const run = clipsProgram(`
    (defglobal ?*band* = -1 ?*wrong* = 0)
    (deftemplate order (slot region) (slot product) (slot amount))
    ${rows.map(rule).join('')}
    ${parts.map((part, index) => `(deffunction part${index} () ${part.map(order).join('')})`).join('\n')}
    (deffunction main ()
      (bind ?start (time)) (bind ?count 0)
      (while (< (- (time) ?start) ${SECONDS})
        ${parts.map((_, index) => `(part${index})`).join(' ')}
        (bind ?count (+ ?count ${cases.length})))
      (printout t "[" (/ ?count (- (time) ?start)) "," ?*wrong* "]" crlf))`);
  return async () => {
    const [rate, wrong] = await run();
    assert.equal(wrong, 0);
    return rate;
  };
}
