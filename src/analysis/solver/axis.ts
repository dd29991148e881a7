// One thing that a decision diagram can ask about, and how its values map to positions on a line.
import type { Declared } from '../../expression/declared/declared.js';
import { ordinal } from '../../expression/feel/runtime/calendar.js';
import { FeelDate, FeelDateTime } from '../../expression/feel/runtime/temporal.js';
import { isTemporal, type Value } from '../../expression/feel/runtime/values.js';
import { kindOfType, type Type } from '../../expression/types.js';
import { BEYOND, Line, LOWEST, NULL_POSITION, type Stretch } from './line.js';

/** Where a text stands that no condition names. */
const UNNAMED = 2 ** 40;
const UTC = { offset: 0, zone: null };

export class AxisOf<Term extends { readonly isNullable: boolean }> {
  line: Line;
  /** `listed`: a fixed set of values. `named`: those that conditions name, and then all others. */
  readonly scale: 'number' | 'date' | 'datetime' | 'listed' | 'named';
  /** It has a pattern, or a domain that its line does not show. */
  isRestricted: boolean;
  private readonly values: Value[];
  private readonly positions: Map<unknown, number>;

  constructor(
    /** Diagrams ask in this order, which is the order in which evaluation meets things. */
    readonly order: number,
    readonly term: Term,
    type: Type,
    declared: Pick<Declared, 'values' | 'domain' | 'pattern'> | undefined,
    private readonly isValid: (value: Value) => boolean,
  ) {
    const kind = kindOfType(type);
    this.isRestricted = (declared?.domain ?? declared?.pattern) !== undefined;
    const listed = kind === 'boolean' ? [false, true] : declared?.values;
    this.scale = listed ? 'listed' : kind === 'number' || kind === 'date' || kind === 'datetime' ? kind : 'named';
    this.values = (listed ?? []).filter(isValid);
    this.positions = new Map(this.values.map((value, position) => [value, position]));
    const isWhole = this.scale !== 'number' || type.kind === 'integer';
    const ordered: Stretch = isWhole ? [-Number.MAX_SAFE_INTEGER, 2 ** 53] : [LOWEST, BEYOND];
    const stretch: Stretch =
      this.scale === 'listed' ? [0, this.values.length] : this.scale === 'named' ? [0, BEYOND] : ordered;
    this.line = new Line(term.isNullable ? [[NULL_POSITION, LOWEST], stretch] : [stretch], isWhole);
  }

  get isOrdered(): boolean {
    return this.scale !== 'listed' && this.scale !== 'named';
  }

  /** For a value on its line. */
  takes(value: Value): boolean {
    return !this.isRestricted || this.isValid(value);
  }

  /** Whether a condition has named the value at this position. */
  names(position: number): boolean {
    return !this.isOrdered && position < this.values.length;
  }

  /** For a value that a condition names. Undefined if the thing can never be it. */
  place(value: Value): number | undefined {
    if (value !== null && this.scale === 'named' && !this.positions.has(value) && this.isValid(value)) {
      this.positions.set(value, this.values.push(value) - 1);
    }
    if (value === null || !this.isOrdered) return value === null ? NULL_POSITION : this.positions.get(value);
    return typeof value === 'number' && this.scale === 'number' ? value : undefined;
  }

  /** For a value that the thing has. */
  positionOf(value: Value): number {
    if (value === null) return NULL_POSITION;
    if (!this.isOrdered) return this.positions.get(value) ?? UNNAMED;
    return isTemporal(value) ? ordinal(value) : (value as number);
  }

  valueAt(position: number): Value {
    if (position === NULL_POSITION) return null;
    if (this.scale === 'date') return new FeelDate(position);
    if (this.scale === 'datetime') return FeelDateTime.at(0, position / 1000, UTC);
    if (this.scale === 'number') return position;
    let other = 'other';
    while (this.positions.has(other)) other += '_';
    return position < this.values.length ? (this.values[position] as Value) : other;
  }
}
