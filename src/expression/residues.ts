// For each fraction that an evaluation has made, what its double leaves out.

/** Most evaluations make a few, and a short list is searched faster than a double is hashed. */
const MOST_LISTED = 8;

export class Residues {
  /** A size and then its residue, for each of the first few. */
  private readonly listed: number[];
  private others: Map<number, number> | undefined = undefined;

  constructor(value: number, residue: number) {
    this.listed = [Math.abs(value), value < 0 ? -residue : residue];
  }

  get size(): number {
    return this.listed.length / 2 + (this.others?.size ?? 0);
  }

  /** NaN if the value is not a fraction made here. */
  get(value: number): number {
    const { listed } = this;
    const size = Math.abs(value);
    let residue = this.others?.get(size) ?? Number.NaN;
    for (let index = 0; index < listed.length; index += 2)
      if (listed[index] === size) residue = listed[index + 1] as number;
    return value < 0 ? -residue : residue;
  }

  set(value: number, residue: number): void {
    const [size, ofSize] = [Math.abs(value), value < 0 ? -residue : residue];
    if (this.listed.length < 2 * MOST_LISTED) this.listed.push(size, ofSize);
    else {
      this.others ??= new Map();
      this.others.set(size, ofSize);
    }
  }

  entries(): [value: number, residue: number][] {
    const sizes = [...this.listed.filter((_, index) => index % 2 === 0), ...(this.others?.keys() ?? [])];
    return sizes.map((size) => [size, this.get(size)]);
  }
}
