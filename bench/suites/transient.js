// What a request with a transient fact costs as its session grows.
import { LiveSession } from '../../dist/session/live.js';
import { evaluateIn } from '../../dist/session/requests.js';
import { compiled, fact, runAt } from '../../test/support/rulesets.js';
import { alternate, rateOf, reportFigure, reportRatio, times } from '../support/measure.js';

const templateOf = (name, ...slots) => ({ name, slots: slots.map((slot) => ({ name: slot, type: 'string' })) });
const member = { template: 'member', alias: 'm', where: 'm.user = r.user' };

const ruleset = await compiled({
  'a.yaml': {
    policy: { default_decision: 'deny' },
    templates: [
      { ...templateOf('request', 'user', 'doc'), transient: true },
      templateOf('owner', 'user', 'doc'),
      templateOf('member', 'user', 'team'),
      templateOf('share', 'team', 'doc'),
      templateOf('freeze', 'team'),
    ],
    module: 'access',
    rules: [
      {
        name: 'reads',
        when: [
          { template: 'request', alias: 'r' },
          {
            any: [
              { template: 'owner', alias: 'o', where: 'o.user = r.user and o.doc = r.doc' },
              [member, { template: 'share', alias: 's', where: 's.team = m.team and s.doc = r.doc' }],
            ],
          },
          { not: [member, { template: 'freeze', alias: 'f', where: 'f.team = m.team' }] },
        ],
        then: { action: 'allow' },
      },
    ],
  },
});

let journalBytes = 0;

/** Gives the microseconds that one request takes in a session of so many facts. */
function sideOf(size) {
  const [session, users] = [new LiveSession('r', ruleset), size / 4];
  const evaluate = (facts) => {
    const [{ decision }] = evaluateIn(runAt(), session, { name: 'r' }, { facts });
    const effects = session.effects();
    session.state.commit();
    return [decision, effects];
  };
  const factsOf = (n) => [
    fact('owner', { user: `user ${n}`, doc: `own ${n}` }),
    fact('member', { user: `user ${n}`, team: `team ${n}` }),
    fact('share', { team: `team ${n}`, doc: `doc ${n}` }),
    fact('freeze', { team: `other ${n}` }),
  ];
  evaluate(times(users, factsOf).flat());
  const ask = (count) => {
    const n = (count * 7919) % users;
    const [decision, effects = ''] = evaluate([fact('request', { user: `user ${n}`, doc: `doc ${n}` })]);
    if (decision !== 'allow') throw new Error(`user ${n} got ${decision}`);
    journalBytes += effects.length;
  };
  return () => 1e6 / rateOf(ask);
}

const sides = [sideOf(100_000), sideOf(100)];
await alternate(sides, 1);
reportRatio('A transient fact in a session of 100,000 facts', 'In one of 100', 'µs', await alternate(sides), {
  atMost: 2,
});
reportFigure('What all those requests added to the journal', 'bytes', journalBytes, { atMost: 0 });
