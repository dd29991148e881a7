// What a table reads, worked out once for each request and kept in one row of slots.

import { getOrAdd, once } from '../../common/collections.js';
import type { Position } from '../../common/position.js';
import { call, type Expr, type Native, slot, type Variable } from '../../expression/tree.js';
import { isNumeric, NUMBER, STRING, type Type } from '../../expression/types.js';
import { NUMBER_IN } from './cell-functions.js';
import { FOLDED } from './folding.js';
import { placeOf } from './moments.js';

/** Where a table's inputs come from. */
export interface TableHost {
  readonly isInModel: boolean;
  input(path: readonly string[], name: string, at: Position): Expr;
  /** Whether there is anything at the path. */
  hasScope(path: readonly string[], at: Position): Expr;
}

export interface Subject {
  readonly value: Expr;
  /** The number that it is or spells, or else null. */
  number(): Expr;
  /** A number that orders the day or the instant that it is or spells, or else null. */
  place(scale: 'day' | 'instant'): Expr;
  /** Its text without case or outer spaces, or else null. */
  folded(): Expr;
  /** What the function makes of it. */
  view(native: Native, type: Type): Expr;
}

/** `keep` may put the number in a slot of its own, where an index can use it. */
export function subjectOf(value: Expr, keep = (number: Expr): Expr => number): Subject {
  let number: Expr | undefined;
  const places = new Map<string, Expr>();
  const views = new Map<Native, Expr>();
  return {
    value,
    view: (native, type) => getOrAdd(views, native, () => keep(call(native, [value], type))),
    place: (scale) => getOrAdd(places, scale, () => keep(placeOf(value, scale))),
    folded: once(() => keep(call(FOLDED, [value], STRING))),
    number() {
      number ??= isNumeric(value.type) ? value : keep(call(NUMBER_IN, [value], NUMBER));
      return number;
    },
  };
}

export class Slots {
  readonly definitions: Expr[] = [];
  /** The slots that hold an input as it was given, or as a default has set it. */
  readonly inputs: { readonly name: string; readonly slot: number }[] = [];
  private readonly places = new Map<string, number>();
  readonly row: Variable = { name: 'row', slots: this.definitions };

  add(definition: Expr): Expr {
    return slot(this.row, this.definitions.push(definition) - 1, definition.type);
  }

  subject(name: string, definition: Expr): Subject {
    const earlier = this.places.get(name);
    const input = { name, slot: this.definitions.length };
    if (earlier === undefined) this.places.set(name, this.inputs.push(input) - 1);
    else this.inputs[earlier] = input;
    return subjectOf(this.add(definition), (number) => this.add(number));
  }
}

/** The inputs as the rules with one path see them. */
export class PathScope {
  private readonly subjects = new Map<string, Subject>();

  constructor(
    private readonly slots: Slots,
    private readonly host: TableHost,
    private readonly path: readonly string[],
  ) {}

  named(name: string, at: Position): Subject {
    return getOrAdd(this.subjects, name, () =>
      this.slots.subject([...this.path, name].join('.'), this.host.input(this.path, name, at)),
    );
  }

  assign(name: string, value: Expr): void {
    this.subjects.set(name, this.slots.subject([...this.path, name].join('.'), value));
  }
}
