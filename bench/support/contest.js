// Engines side by side in process. An entrant checks its answers, and returns what measures its rate once.
import assert from 'node:assert/strict';
import { loadRuleset } from '../../dist/index.js';
import { folderWith } from '../../test/support/folders.js';
import { inParallel } from './load.js';
import { rateOf, SECONDS } from './measure.js';

/** Slow peers are checked on as many cases as this time allows. */
const CHECK_MS = 1000;

/** Through the package's public entry, so with the validation that a request gets. */
export function rulewell(files, settings) {
  return loadRuleset(folderWith(files), settings);
}

/** `cases` are `{input, answer}`. */
export async function entrant(made, decide, width = 1) {
  // As they would come from a request.
  const cases = JSON.parse(JSON.stringify(made));
  const giveUpAt = performance.now() + CHECK_MS;
  for (const { input, answer } of cases) if (performance.now() < giveUpAt) assert.equal(await decide(input), answer);
  const call = (count) => decide(cases[count % cases.length].input);
  const first = call(0);
  if (!(first instanceof Promise)) return () => rateOf(call);
  await first;
  let count = 0;
  return async () => {
    const [startedAt, before] = [performance.now(), count];
    await inParallel(width, width, async () => {
      do await call(count++);
      while (performance.now() - startedAt < SECONDS * 1000);
    });
    return ((count - before) * 1000) / (performance.now() - startedAt);
  };
}

/** Of several ways to set a peer up. */
export async function fastest(entrants) {
  const rates = [];
  for (const measure of entrants) rates.push(await measure());
  return entrants[rates.indexOf(Math.max(...rates))];
}
