// An access policy of roles, actions and kinds of resource, beside Cedar.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { setFlagsFromString } from 'node:v8';
import { entrant, rulewell } from '../support/contest.js';
import { alternate, reportRatio, times } from '../support/measure.js';

// Node 20 crashes when it undoes such inlining, which saves Cedar nanoseconds in a call of many microseconds.
setFlagsFromString('--no-turbo-inline-js-wasm-calls');
const cedar = createRequire(import.meta.url)('@cedar-policy/cedar-wasm/nodejs');

const ACTIONS = ['read', 'write', 'delete'];

/** Each lets one role do one thing to one kind of resource, in its own team. One more rule refuses whoever is suspended. */
function grantsOf(size) {
  const roles = Math.ceil(Math.sqrt(size / ACTIONS.length));
  return times(size - 1, (id) => ({
    role: `role${id % roles}`,
    action: ACTIONS[Math.floor(id / roles) % ACTIONS.length],
    kind: `kind${Math.floor(id / roles / ACTIONS.length)}`,
  }));
}

function casesFor(grants) {
  return times(1024, (index) => {
    const { role, action, kind } = grants[(index * 7919) % grants.length];
    const [isSuspended, isStranger, isGuest] = [index % 10 === 0, index % 7 === 0, index % 11 === 0];
    const user = { id: `u${index}`, role: isGuest ? 'guest' : role, team: `team${index % 13}`, suspended: isSuspended };
    const request = { user: user.id, action, kind, team: isStranger ? 'another' : user.team };
    return { input: { user, request }, answer: isSuspended || isStranger || isGuest ? 'deny' : 'allow' };
  });
}

async function ours(grants, cases) {
  const slots = (...names) => names.map((name) => ({ name, type: 'string', required: true }));
  const rule = (name, ofUser, ofRequest, action) => ({
    name,
    when: [
      { template: 'user', alias: 'u', where: ofUser },
      { template: 'request', alias: 'r', where: ['r.user = u.id', ...ofRequest].join(' and ') },
    ],
    then: { action, reason: name },
  });
  const grant = ({ role, action, kind }, id) =>
    rule(
      `grant${id}`,
      `u.role = "${role}"`,
      [`r.action = "${action}"`, `r.kind = "${kind}"`, 'r.team = u.team'],
      'allow',
    );
  const policy = await rulewell({
    'a.yaml': {
      policy: { default_decision: 'deny', combine: 'deny_overrides' },
      templates: [
        {
          name: 'user',
          slots: [...slots('id', 'role', 'team'), { name: 'suspended', type: 'boolean', required: true }],
        },
        { name: 'request', slots: slots('user', 'action', 'kind', 'team') },
      ],
      module: 'access',
      rules: [...grants.map(grant), rule('suspended', 'u.suspended', [], 'deny')],
    },
  });
  const questionOf = ({ user, request }) => ({
    facts: [
      { template: 'user', data: user },
      { template: 'request', data: request },
    ],
  });
  const asked = cases.map(({ input, answer }) => ({ input: questionOf(input), answer }));
  return entrant(asked, (question) => policy.evaluate(question).decision);
}

/** Entities cost Cedar more to take in than a context does, so it gets none, and no schema to check them by. */
function cedars(grants, cases) {
  const preparsedPolicySetId = `${grants.length}`;
  const permit = ({ role, action, kind }) =>
    `permit (principal, action == Action::"${action}", resource == Kind::"${kind}") when { context.role == "${role}" && context.team == context.owner };`;
  const staticPolicies = [...grants.map(permit), 'forbid (principal, action, resource) when { context.suspended };'];
  assert.equal(
    cedar.preparsePolicySet(preparsedPolicySetId, { staticPolicies: staticPolicies.join('\n') }).type,
    'success',
  );
  const callOf = ({ user: { id, role, team, suspended }, request }) => ({
    principal: { type: 'User', id },
    action: { type: 'Action', id: request.action },
    resource: { type: 'Kind', id: request.kind },
    context: { role, team, suspended, owner: request.team },
    entities: [],
    preparsedPolicySetId,
  });
  const asked = cases.map(({ input, answer }) => ({ input: callOf(input), answer }));
  return entrant(asked, (call) => cedar.statefulIsAuthorized(call).response.decision);
}

for (const size of [10, 1000]) {
  const grants = grantsOf(size);
  const cases = casesFor(grants);
  const sides = [await ours(grants, cases), await cedars(grants, cases)];
  await alternate(sides, 2);
  const work = `Access policy of ${size.toLocaleString('en')} rules`;
  reportRatio(work, 'Cedar', 'decisions/s', await alternate(sides), { atLeast: 20 });
}
