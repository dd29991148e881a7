// Seeded property tests. SEED and RUNS (a multiplier) in the environment explore further.
import fc from 'fast-check';
import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';

function diceOf(seed) {
  const random = xoroshiro128plus(seed);
  const int = (low, high) => uniformInt(random, low, high);
  const draw = (arbitrary) => fc.sample(arbitrary, { seed: int(0, 2 ** 30), numRuns: 1 })[0];
  return {
    int,
    draw,
    chance: (share) => int(0, 999) >= 1000 - share * 1000,
    pick: (items) => items[int(0, items.length - 1)],
    some: (low, high, make) => Array.from({ length: int(low, high) }, (_, index) => make(index)),
    shuffled: (items) =>
      items
        .map((item) => [int(0, 999), item])
        .sort((a, b) => a[0] - b[0])
        .map(([, item]) => item),
  };
}

/** `check` gets dice to build its case with, and throws if the property fails. */
export async function forAll(t, runs, check) {
  const numRuns = Math.ceil(runs * Number(process.env.RUNS ?? 1));
  const property = fc.asyncProperty(fc.noBias(fc.integer()), async (seed) => {
    await check(diceOf(seed));
  });
  const result = await fc.check(property, { seed: Number(process.env.SEED ?? 1), numRuns, endOnFailure: true });
  t.error(result.errorInstance, `holds for ${result.numRuns} random cases`);
}
