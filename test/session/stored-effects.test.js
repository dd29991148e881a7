// Snapshots and journals as each format wrote them, at `NOW`. Add a fixture for each new format, and never edit one.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { TestSession } from '../rules/session.js';
import { PROJECT } from '../support/folders.js';
import { fact } from '../support/rulesets.js';

async function opened(fixture) {
  const { files, snapshot, journal } = JSON.parse(readFileSync(join(PROJECT, 'test/fixtures', fixture), 'utf8'));
  return [Object.assign(await TestSession.of(files), { snapshot, journal }).restore(), files];
}

const redefaulted = (files) => JSON.parse(JSON.stringify(files).replace('"default":1', '"default":9'));

t.test('from 0.1.0: two spellings, a join that it missed, a null, and matches that read the clock', async (t) => {
  const [session] = await opened('effects-first.json');
  t.equal(session.all('booked', { at: '2025-07-01T12:00:00Z' }).length, 2);
  session.evaluate([], { dry_run: true });
  session.assert(fact('beat', { host: 'b' }));
  const reply = session.compact().restore().evaluate();
  t.strictSame(reply.rule_trace.toSorted(), ['m::alive', 'm::granted', 'm::taken']);
  t.match(reply, { decision: 'deny', warnings: [/"age"/] });
  t.equal(session.restore().all('booked').length, 1, 'the two spellings are one fact');
  t.strictSame(session.all('note'), [], 'what had fired does not fire again');
  t.strictSame(session.after(200).evaluate().rule_trace, ['m::taken'], 'the grant ends');
});

t.test('from 0.1.0, upgraded at once', async (t) => {
  const [session, files] = await opened('effects-first.json');
  t.match(await session.upgrade(redefaulted(files)), { decision: 'deny', warnings: [/"age"/] });
  t.strictSame(session.all('note'), []);
});

t.test('renewals, a return to a window, omitted slots and doubts', async (t) => {
  const [session, files] = await opened('effects-second.json');
  const reply = session.after(59).evaluate();
  t.strictSame(reply.rule_trace.toSorted(), ['m::alive', 'm::granted', 'm::taken']);
  t.match(reply.warnings, [/"age"/]);
  await session.upgrade(redefaulted(files));
  t.match(session.all('grant'), [{ level: 9 }]);
});
