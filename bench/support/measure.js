// Measures two sides in turn, several times, and reports their ratio.

const ROUNDS = Number(process.env.ROUNDS ?? 7);

/** How long one in-process measurement lasts. */
export const SECONDS = 0.4;

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Each side gives one measurement. Returns each side's list. */
export async function alternate(sides, rounds = ROUNDS) {
  const samples = sides.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, side] of sides.entries()) {
      // So that no side pays for the garbage of the one before.
      globalThis.gc();
      samples[index].push(await side());
    }
  }
  return samples;
}

/** One field of each side's measurements. */
export function column(samples, key) {
  return samples.map((side) => side.map((sample) => sample[key]));
}

/** `target` is `{atLeast}` or `{atMost}`, of ours divided by the peer's. */
export function reportRatio(work, beside, unit, [ours, theirs], target = {}) {
  const ratios = ours.map((value, index) => value / theirs[index]);
  const spread = { low: Math.min(...ratios), high: Math.max(...ratios) };
  process.send({
    work,
    beside,
    unit,
    ours: median(ours),
    theirs: median(theirs),
    figure: median(ratios),
    ...spread,
    ...target,
  });
}

export function reportFigure(work, unit, figure, target = {}) {
  process.send({ work, unit, figure, ...target });
}

/** Calls a second. `call` gets a rising number, to vary its input by. */
export function rateOf(call) {
  const startedAt = performance.now();
  let count = 0;
  for (let batch = 1; performance.now() - startedAt < SECONDS * 1000; batch = Math.min(1 + (count >> 3), 4096)) {
    for (let left = batch; left > 0; left--) call(count++);
  }
  return (count * 1000) / (performance.now() - startedAt);
}

export async function millisecondsOf(work) {
  const startedAt = performance.now();
  await work();
  return performance.now() - startedAt;
}

export function heapMegabytes() {
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 2 ** 20;
}

/** Runs a suite with the `teardown` that the test helpers expect. */
export async function suite(body) {
  const undo = [];
  try {
    await body({ teardown: (step) => undo.unshift(step) });
  } finally {
    for (const step of undo) await step();
  }
}
