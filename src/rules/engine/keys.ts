// Hashes the values of slots.

const SEED = Math.floor(Math.random() * 2 ** 30);
const asFloat = new Float64Array(1);
const asWords = new Int32Array(asFloat.buffer);

function mix(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word, 0x5bd1e995);
  return mixed ^ (mixed >>> 15);
}

function mixFloat(hash: number, value: number): number {
  asFloat[0] = value;
  return mix(mix(hash, asWords[0] as number), asWords[1] as number);
}

function mixText(start: number, text: string): number {
  let hash = start;
  for (let index = 0; index < text.length; index++) hash = mix(hash, text.charCodeAt(index));
  return mix(hash, text.length);
}

/** Folds one more value into a key of several. Keys may collide: whoever looks one up checks the values. */
export function extendKey(key: number, value: unknown): number {
  const hash = key ^ SEED;
  if (typeof value !== 'number') return mixText(hash, typeof value === 'string' ? value : String(value)) & 0x3fffffff;
  return ((value | 0) === value ? mix(mix(hash, value), 0) : mixFloat(hash, value)) & 0x3fffffff;
}
