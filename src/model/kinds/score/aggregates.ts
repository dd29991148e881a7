// The ways to combine scores. `u` are the parts that are not null, and `w` their weights, which sum to 1.

type Numbers = readonly number[];

export interface Parameters {
  readonly offset: number;
  readonly add_share: number;
  readonly power: number;
  readonly split: number;
  /** Of add, min and geo. */
  readonly shares: readonly [number, number, number];
  /** Of the weights of all parts, null or not. */
  readonly total: number;
}

type Combine = (u: Numbers, w: Numbers, parameters: Parameters) => number;

export interface Method {
  readonly keys: readonly (keyof Parameters)[];
  readonly combine: Combine;
  /** What is wrong with the parameters. */
  problem?(parameters: Parameters, weights: Numbers): string | false;
}

function weighted(u: Numbers, w: Numbers, term: (value: number) => number): number {
  let sum = 0;
  for (let index = 0; index < u.length; index++) sum += (w[index] as number) * term(u[index] as number);
  return sum;
}

function product(u: Numbers, factor: (value: number, index: number) => number): number {
  let result = 1;
  for (let index = 0; index < u.length; index++) result *= factor(u[index] as number, index);
  return result;
}

/** With weights that sum to 0 each `w` is not a number, and so is whatever uses one. */
const zeroUnlessWeightless = (w: Numbers): number => 0 * (w[0] as number);

const add = (u: Numbers, w: Numbers): number => weighted(u, w, (value) => value);
const min = (u: Numbers): number => u.reduce((a, b) => Math.min(a, b));
const max = (u: Numbers): number => u.reduce((a, b) => Math.max(a, b));
const geo = (u: Numbers, w: Numbers): number => product(u, (value, index) => value ** (w[index] as number));
const harmo = (u: Numbers, w: Numbers): number =>
  u.includes(0) ? zeroUnlessWeightless(w) : 1 / weighted(u, w, (value) => 1 / value);

const addmin: Combine = (u, w, { add_share }) => add_share * add(u, w) + (1 - add_share) * min(u);

const mix: Combine = (u, w, { shares: [a, m, g] }) =>
  ((a && a * add(u, w)) + (m && m * min(u)) + (g && g * geo(u, w))) / (a + m + g);

const addpower: Combine = (u, w, { power }) =>
  power < 0 && u.includes(0) ? zeroUnlessWeightless(w) : weighted(u, w, (value) => value ** power) ** (1 / power);

const addsplitpower: Combine = (u, w, { power, split: s }) => {
  const g = (v: number, q: number): number => (v <= s ? s * (v / s) ** q : 1 - (1 - s) * ((1 - v) / (1 - s)) ** q);
  const sum = weighted(u, w, (value) => g(value, power));
  // Rounding must not carry the sum past 1, where g has no value.
  return g(sum > 1 && sum < 1 + 1e-12 ? 1 : sum, 1 / power);
};

function offset(combine: Combine): Method {
  return {
    keys: ['offset'],
    combine: (u, w, parameters) =>
      combine(
        u.map((value) => value + parameters.offset),
        w,
        parameters,
      ) - parameters.offset,
    problem: (parameters) => parameters.offset < 0 && '"offset" cannot be negative',
  };
}

function reversed(method: Method): Method {
  return {
    ...method,
    combine: (u, w, parameters) =>
      1 -
      method.combine(
        u.map((value) => 1 - value),
        w,
        parameters,
      ),
  };
}

/** Rounding never carries a mean past its parts. */
function held(method: Method): Method {
  const combine: Combine = (u, w, parameters) => {
    const result = method.combine(u, w, parameters);
    return Number.isFinite(result) ? Math.min(Math.max(result, min(u)), max(u)) : result;
  };
  return { ...method, combine };
}

/** The root other than 0 of 1 + K = Π (1 + K·k), by halving. */
function scalingConstant(k: Numbers, total: number): number {
  const isPast = (K: number): boolean => (product(k, (value) => 1 + K * value) - 1 - K) / K > 0;
  let [low, high] = total > 1 ? [-1, 0] : [0, 1];
  while (total < 1 && !isPast(high) && high < 1e300) high *= 2;
  for (let middle = (low + high) / 2; middle > low && middle < high; middle = (low + high) / 2) {
    if (isPast(middle)) high = middle;
    else low = middle;
  }
  return low;
}

const mult: Combine = (u, w, { total }) => {
  if (u.length === 1) return u[0] as number;
  const k = w.map((share) => total * share);
  if (Math.abs(total - 1) < 0.001) return add(u, w);
  if (max(k) > 1 + 1e-12) return Number.NaN;
  const K = scalingConstant(k, total);
  return Math.min(Math.max((product(u, (value, index) => 1 + K * (k[index] as number) * value) - 1) / K, 0), 1);
};

const REVERSIBLE: Record<string, Method> = {
  geo: { keys: [], combine: geo },
  geooff: offset(geo),
  harmo: { keys: [], combine: harmo },
  harmooff: offset(harmo),
  addpower: { keys: ['power'], combine: addpower, problem: ({ power }) => power === 0 && '"power" cannot be 0' },
  addsplitpower: {
    keys: ['power', 'split'],
    combine: addsplitpower,
    problem: ({ power, split }) =>
      (power <= 0 || split <= 0 || split >= 1) && '"power" must be above 0, and "split" between 0 and 1',
  },
};

const MEANS: Record<string, Method> = {
  add: { keys: [], combine: add },
  min: { keys: [], combine: min },
  max: { keys: [], combine: max },
  cobbdouglas: { keys: [], combine: geo },
  addmin: {
    keys: ['add_share'],
    combine: addmin,
    problem: ({ add_share }) => (add_share < 0 || add_share > 1) && '"add_share" must be from 0 to 1',
  },
  mix: {
    keys: ['shares'],
    combine: mix,
    problem: ({ shares }) => (min(shares) < 0 || max(shares) === 0) && '"shares" cannot be negative, nor all 0',
  },
  ...REVERSIBLE,
  ...Object.fromEntries(Object.entries(REVERSIBLE).map(([name, method]) => [`rev${name}`, reversed(method)])),
};

export const METHODS: ReadonlyMap<string, Method> = new Map([
  ...Object.entries(MEANS).map(([name, method]) => [name, held(method)] as const),
  [
    'mult',
    {
      keys: [],
      combine: mult,
      problem: (_, weights) =>
        (min(weights) <= 0 || max(weights) > 1) && 'the weights of mult must be above 0 and at most 1',
    },
  ],
]);
