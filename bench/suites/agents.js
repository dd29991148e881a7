// An epidemic among agents, beside the same model as a loop written by hand and in an agent library.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { chanceOfRun } from '../../dist/simulation/chance.js';
import { simulate } from '../../dist/simulation/simulate.js';
import { compiled, runAt } from '../../test/support/rulesets.js';
import { alternate, heapMegabytes, millisecondsOf, reportRatio } from '../support/measure.js';

const { Agent, Environment } = createRequire(import.meta.url)('flocc');
const [PEOPLE, TICKS, SEED] = [10_000, 1000, 1];

const { program } = await compiled({
  'a.yaml': `
inputs: { people: { type: integer } }
agents:
  person:
    count: people
    properties: { state: 'if self.id <= people / 100 then "sick" else "well"' }
    on:
      tick:
        set:
          state: >-
            if self.state = "well" then (if pick(person).state = "sick" and random() < 0.3 then "sick" else "well")
            else if self.state = "sick" then (if random() < 0.1 then "immune" else "sick")
            else if random() < 0.02 then "well" else "immune"
measures:
  sick: count(person[state = "sick"])
  immune: count(person[state = "immune"])
`,
});

function ours(people = PEOPLE, ticks = TICKS, onProgress = undefined) {
  const { series } = simulate(
    runAt(),
    program,
    { inputs: { people }, ticks, samples: 1, seed: SEED },
    new Map(),
    onProgress,
  );
  return [series.sick.mean, series.immune.mean];
}

const firstState = (index) => (index < PEOPLE / 100 ? 'sick' : 'well');

function nextState({ uniform }, state, stateAt) {
  if (state === 'well') return stateAt(Math.floor(uniform() * PEOPLE)) === 'sick' && uniform() < 0.3 ? 'sick' : 'well';
  if (state === 'sick') return uniform() < 0.1 ? 'immune' : 'sick';
  return uniform() < 0.02 ? 'well' : 'immune';
}

function measure([sick, immune], stateAt) {
  let [sickNow, immuneNow] = [0, 0];
  for (let index = 0; index < PEOPLE; index++) {
    const state = stateAt(index);
    if (state === 'sick') sickNow++;
    else if (state === 'immune') immuneNow++;
  }
  sick.push(sickNow);
  immune.push(immuneNow);
}

function byHand() {
  const [chance, series] = [chanceOfRun(SEED, 0), [[], []]];
  let states = Array.from({ length: PEOPLE }, (_, index) => firstState(index));
  let next = states.slice();
  const stateAt = (index) => states[index];
  measure(series, stateAt);
  for (let tick = 0; tick < TICKS; tick++) {
    for (let index = 0; index < PEOPLE; index++) next[index] = nextState(chance, states[index], stateAt);
    [states, next] = [next, states];
    measure(series, stateAt);
  }
  return series;
}

function inFlocc() {
  const [chance, series, environment] = [chanceOfRun(SEED, 0), [[], []], new Environment()];
  const tick = (agent) => ({ state: nextState(chance, agent.get('state'), stateAt) });
  const agents = Array.from({ length: PEOPLE }, (_, index) => new Agent({ state: firstState(index), tick }));
  const stateAt = (index) => agents[index].get('state');
  for (const agent of agents) environment.addAgent(agent);
  measure(series, stateAt);
  for (let count = 0; count < TICKS; count++) {
    environment.tick({ randomizeOrder: false });
    measure(series, stateAt);
  }
  return series;
}

const expected = byHand();
const timed = (work) => async () => {
  let series;
  const milliseconds = await millisecondsOf(() => {
    series = work();
  });
  assert.deepEqual(series, expected);
  return (PEOPLE * TICKS * 1000) / milliseconds;
};
const WORK = 'An epidemic of 10,000 agents for 1,000 ticks';
reportRatio(WORK, 'A loop by hand', 'agent ticks/s', await alternate([ours, byHand].map(timed)), { atLeast: 0.2 });
reportRatio(WORK, 'flocc', 'agent ticks/s', await alternate([ours, inFlocc].map(timed), 3));

const lasting = (people, ticks) => () => millisecondsOf(() => ours(people, ticks));
reportRatio(
  '40,000 agents for 250 ticks',
  '10,000 for 1,000',
  'ms',
  await alternate([lasting(40_000, 250), lasting(PEOPLE, TICKS)], 3),
);

const heapNearEnd = (ticks) => () => {
  let megabytes;
  ours(PEOPLE, ticks, (share) => {
    if (share > 0.8) megabytes ??= heapMegabytes();
  });
  return megabytes;
};
reportRatio('The heap late in 2,000 ticks', 'In 200', 'MB', await alternate([heapNearEnd(2000), heapNearEnd(200)], 3), {
  atMost: 1.1,
});
