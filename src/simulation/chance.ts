// Seeded chance.
import { randomNormal } from 'd3-random';
import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import type { Chance } from '../model/distributions/families.js';

/** Nearby seeds give alike first draws. */
const WARM_UP_DRAWS = 32;

export function chanceFrom(seed: number): Chance {
  const generator = xoroshiro128plus(seed);
  const uniform = (): number => uniformFloat64(generator);
  for (let draw = 0; draw < WARM_UP_DRAWS; draw++) uniform();
  return { uniform, normal: randomNormal.source(uniform)() };
}

/** Odd, so that no two runs of one seed get the same. */
const SEED_STRIDE = 0x9e3779b9;

/** A run's luck does not depend on the runs before it. */
export function chanceOfRun(seed: number, run: number): Chance {
  return chanceFrom((seed + Math.imul(run + 1, SEED_STRIDE)) | 0);
}

/** Gives the same draws again after each `rewind`, so that every option of a choice meets them. */
export class Replay implements Chance {
  private readonly kept = { uniform: [] as number[], normal: [] as number[] };
  private readonly used = { uniform: 0, normal: 0 };

  constructor(private readonly source: Chance) {}

  private next(kind: keyof Chance): number {
    const position = this.used[kind]++;
    this.kept[kind][position] ??= this.source[kind]();
    return this.kept[kind][position];
  }

  uniform(): number {
    return this.next('uniform');
  }

  normal(): number {
    return this.next('normal');
  }

  rewind(): void {
    [this.used.uniform, this.used.normal] = [0, 0];
  }

  forget(): void {
    [this.kept.uniform.length, this.kept.normal.length] = [0, 0];
  }
}
