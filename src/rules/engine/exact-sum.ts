// A sum in decimal and without limit, so that taking away what was added leaves exactly what was there.
import { plus } from '../../expression/feel/runtime/fractions.js';
import type { Run } from '../../expression/run.js';

/** More than a double and its residue hold together. */
const WIDE_DIGITS = 40;
const NOISE = 1e-24;

export class ExactSum {
  private digits = 0n;
  private exponent = 0;
  /** How many of its terms are no decimals, as a third is not. */
  private fractions = 0;
  /** The largest of those, beside which a sum may be only noise. */
  private size = 0;

  private addText(text: string): void {
    const [mantissa = '', power = 0] = text.split('e');
    const point = mantissa.indexOf('.');
    const exponent = Number(power) - (point < 0 ? 0 : mantissa.length - point - 1);
    if (exponent < this.exponent)
      [this.digits, this.exponent] = [this.digits * 10n ** BigInt(this.exponent - exponent), exponent];
    this.digits += BigInt(mantissa.replace('.', '')) * 10n ** BigInt(exponent - this.exponent);
  }

  /** `sign` is 1 to add the term and -1 to take it away. */
  add(run: Run, term: number, sign: number): void {
    const residue = run.residues?.get(term) ?? Number.NaN;
    if (Number.isNaN(residue)) {
      this.addText(String(sign * term));
      return;
    }
    this.fractions += sign;
    this.size = this.fractions === 0 ? 0 : Math.max(this.size, Math.abs(term));
    this.addText((sign * term).toPrecision(WIDE_DIGITS));
    this.addText(String(sign * residue));
  }

  valueIn(run: Run): number {
    const nearest = Number(`${this.digits}e${this.exponent}`);
    if (this.fractions === 0 || !Number.isFinite(nearest)) return nearest;
    if (Math.abs(nearest) < this.size * NOISE) return 0;
    const rest = new ExactSum();
    rest.addText(`${this.digits}e${this.exponent}`);
    rest.addText((-nearest).toPrecision(WIDE_DIGITS));
    run.keepResidue(nearest, rest.valueIn(run));
    // A step of arithmetic sees whether the fractions have made a decimal again.
    return plus(run, nearest, 0);
  }
}
