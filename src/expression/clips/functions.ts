// How a function that CLIPS text may call is described.
import type { Diagnostics } from '../../common/diagnostics.js';
import type { Position } from '../../common/position.js';
import { call, type Expr, type Native } from '../tree.js';
import type { Type } from '../types.js';
import type { Parameter } from './convert.js';

export interface CallSite {
  readonly at: Position;
  readonly diagnostics: Diagnostics;
  /** The text is checked apart from its ruleset, so a name that is unknown here may be defined elsewhere. */
  readonly isFragment: boolean;
}

export interface ClipsFunction {
  readonly parameters: readonly Parameter[];
  /** The kind of any further arguments. */
  readonly rest?: Parameter;
  /** `args` are converted as the parameters ask; `given` are as written. Undefined means it reported an error. */
  lower(args: Expr[], site: CallSite, given: Expr[]): Expr | undefined;
}

export type ClipsFunctions = ReadonlyMap<string, ClipsFunction>;

export function nativeFunction(parameters: readonly Parameter[], result: Type, native: Native): ClipsFunction {
  return { parameters, lower: (args) => call(native, args, result) };
}
