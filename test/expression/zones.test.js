// The offsets that we keep for named zones are those of the zones' own rules.
import assert from 'node:assert/strict';
import t from 'tap';
import { Temporal } from 'temporal-polyfill';
import { instantOf, offsetAt } from '../../dist/expression/feel/runtime/zones.js';
import { evaluateExpression } from '../../dist/expression/feel/standalone.js';
import { forAll } from '../support/random.js';
import { runAt } from '../support/rulesets.js';

const ZONES = ['Europe/Paris', 'America/Sao_Paulo', 'Australia/Lord_Howe', 'Pacific/Apia', 'Africa/Casablanca'];

t.test('offsets agree with Temporal around each change of the clocks', (t) =>
  forAll(t, 300, (dice) => {
    const zone = dice.pick(ZONES);
    const at = (seconds) => Temporal.Instant.fromEpochMilliseconds(seconds * 1000).toZonedDateTimeISO(zone);
    const change = at(dice.int(0, 1_500_000_000)).getTimeZoneTransition('next').epochMilliseconds / 1000;
    const instant = change + dice.int(-6, 6) * 1800 + dice.int(-1, 1);
    assert.equal(offsetAt(zone, instant), at(instant).offsetNanoseconds / 1e9, `${zone} ${instant}`);
    const local = instant + offsetAt(zone, change);
    const wanted = at(local).withTimeZone('UTC').toPlainDateTime().toZonedDateTime(zone);
    assert.equal(instantOf(zone, local), wanted.epochMilliseconds / 1000, `${zone} ${local}`);
  }),
);

t.test('years of hours in a named zone fit the budget', async (t) => {
  const text = '(for i in 1..30000 return @"2020-01-01T00:00:00@Europe/Paris" + @"PT1H" * i)[-1]';
  t.equal(evaluateExpression(runAt(), text, {}).result, '2023-06-04T01:00:00@Europe/Paris');
});
