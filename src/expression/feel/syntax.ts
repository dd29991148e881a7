// A parsed FEEL expression.
import type { Comparison } from '../tree.js';

/** Offsets into the expression's text. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

export type Arithmetic = '+' | '-' | '*' | '/' | '**';

export interface Iteration {
  readonly name: string;
  readonly source: Syntax;
  /** For `from..to`. */
  readonly last: Syntax | undefined;
}

export interface TypeSyntax {
  readonly name: string;
  /** Of a list, or the ends of a range. */
  readonly item?: TypeSyntax | undefined;
  /** Of a function: its parameters, and last its result. */
  readonly signature?: readonly TypeSyntax[];
  readonly fields?: readonly (readonly [string, TypeSyntax])[];
}

export type SyntaxNode =
  | { readonly kind: 'literal'; readonly value: null | boolean | number | string }
  | { readonly kind: 'temporal'; readonly text: string }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'path'; readonly base: Syntax; readonly name: string }
  | { readonly kind: 'filter'; readonly base: Syntax; readonly test: Syntax }
  | {
      readonly kind: 'call';
      readonly callee: Syntax;
      readonly args: readonly Syntax[];
      readonly names: readonly string[] | undefined;
    }
  | { readonly kind: 'negate'; readonly operand: Syntax }
  | { readonly kind: 'arithmetic'; readonly operator: Arithmetic; readonly left: Syntax; readonly right: Syntax }
  | { readonly kind: 'compare'; readonly operator: Comparison; readonly left: Syntax; readonly right: Syntax }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Syntax[] }
  | { readonly kind: 'between'; readonly subject: Syntax; readonly low: Syntax; readonly high: Syntax }
  | { readonly kind: 'in'; readonly subject: Syntax; readonly test: Syntax }
  | { readonly kind: 'instance'; readonly subject: Syntax; readonly type: TypeSyntax }
  /** `(a, > b)` after `in`, or a whole domain. */
  | { readonly kind: 'tests'; readonly tests: readonly Syntax[]; readonly isNegated: boolean }
  | { readonly kind: 'bound'; readonly operator: Comparison; readonly value: Syntax }
  | {
      readonly kind: 'interval';
      readonly start: Syntax;
      readonly end: Syntax;
      readonly includesStart: boolean;
      readonly includesEnd: boolean;
    }
  | { readonly kind: 'if'; readonly condition: Syntax; readonly whenTrue: Syntax; readonly otherwise: Syntax }
  | {
      readonly kind: 'loop';
      readonly mode: 'for' | 'some' | 'every';
      readonly over: readonly Iteration[];
      readonly body: Syntax;
    }
  | { readonly kind: 'list'; readonly items: readonly Syntax[] }
  | { readonly kind: 'context'; readonly entries: readonly (readonly [key: string, value: Syntax])[] }
  | {
      readonly kind: 'function';
      readonly parameters: readonly (readonly [string, TypeSyntax | undefined])[];
      readonly body: Syntax;
    };

export type Syntax = SyntaxNode & Span;
export type SyntaxOf<Kind> = Syntax & { readonly kind: Kind };

/** Thrown while parsing, and turned into a diagnostic there. */
export class SyntaxProblem {
  constructor(
    readonly offset: number,
    readonly message: string,
    readonly code: 'syntax' | 'unsupported' = 'syntax',
  ) {}
}

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', '"': '"', "'": "'", '\\': '\\' };

/** An escape that FEEL lacks keeps its backslash, as patterns such as "\d" need. */
export function unquote(literal: string): string {
  return literal
    .slice(1, -1)
    .replace(/\\(?:u([\da-fA-F]{4})|U((?:0[\da-fA-F]|10)[\da-fA-F]{4})|(.))/gs, (whole, short, long, letter) =>
      letter === undefined ? String.fromCodePoint(Number.parseInt(short ?? long, 16)) : (ESCAPES[letter] ?? whole),
    );
}
