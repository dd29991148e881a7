// Groups a run of operands and operators by the standard's precedence.
//
// The grammar's own grouping is not used: it reads `x in [1..2] and y` as `x in ([1..2] and y)`.
import type { Comparison } from '../tree.js';
import { type Arithmetic, type Span, type Syntax, type SyntaxNode, SyntaxProblem, type TypeSyntax } from './syntax.js';

export type Piece = Span &
  (
    | { readonly role: 'operand'; readonly syntax: Syntax }
    | { readonly role: 'infix'; readonly operator: string }
    | {
        readonly role: 'prefix';
        readonly binds: number;
        readonly isBound?: boolean;
        build(operand: Syntax): SyntaxNode;
      }
    | { readonly role: 'type'; readonly type: TypeSyntax }
  );

export const BINDS = { loosest: 0, or: 1, and: 2, comparison: 3, sum: 4, product: 5, power: 6, negation: 7 } as const;

const INFIX: Record<string, number> = {
  or: BINDS.or,
  and: BINDS.and,
  '+': BINDS.sum,
  '-': BINDS.sum,
  '*': BINDS.product,
  '/': BINDS.product,
  '**': BINDS.power,
};
const SLIPS: Record<string, string> = { '==': '=', '<>': '!=', '=>': '>=', '=<': '<=', '!==': '!=' };
const LONGEST_CHAIN = 500;

class Grouping {
  private next = 0;

  constructor(private readonly pieces: readonly Piece[]) {}

  private operand(): Syntax {
    const piece = this.pieces[this.next++];
    if (piece?.role === 'operand') return piece.syntax;
    if (piece?.role !== 'prefix') throw new SyntaxProblem(piece?.from ?? 0, 'a value is missing here');
    const operand = this.group(piece.binds);
    return { ...piece.build(operand), from: piece.from, to: operand.to };
  }

  group(least: number): Syntax {
    let left = this.operand();
    for (let [piece, links] = [this.pieces[this.next], 0]; piece !== undefined; piece = this.pieces[this.next]) {
      const binds = piece.role === 'infix' ? (INFIX[piece.operator] ?? BINDS.comparison) : BINDS.comparison;
      if (binds < least) break;
      if (binds > BINDS.and && ++links > LONGEST_CHAIN)
        throw new SyntaxProblem(piece.from, `more than ${LONGEST_CHAIN} operators in a row`);
      this.next++;
      const node = this.extend(left, piece, binds);
      left = { ...node, from: left.from, to: this.pieces[this.next - 1]?.to ?? left.to };
    }
    return left;
  }

  private extend(left: Syntax, piece: Piece, binds: number): SyntaxNode {
    if (piece.role === 'type') return { kind: 'instance', subject: left, type: piece.type };
    if (piece.role !== 'infix') throw new SyntaxProblem(piece.from, 'an operator is missing here');
    const { operator } = piece;
    const following = this.pieces[this.next];
    const right = this.group(binds + 1);
    if (operator === 'and' || operator === 'or') {
      return { kind: operator, operands: left.kind === operator ? [...left.operands, right] : [left, right] };
    }
    if (binds > BINDS.comparison) return { kind: 'arithmetic', operator: operator as Arithmetic, left, right };
    if (operator === 'in') return { kind: 'in', subject: left, test: right };
    if (operator === 'between') {
      const word = this.pieces[this.next++];
      if (word?.role !== 'infix' || word.operator !== 'and')
        throw new SyntaxProblem(right.to, '"between" needs "and" here');
      return { kind: 'between', subject: left, low: right, high: this.group(binds + 1) };
    }
    if (following?.role === 'prefix' && following.isBound && right.kind === 'bound') {
      const written = operator + right.operator;
      throw new SyntaxProblem(
        piece.from,
        `there is no operator "${written}"${SLIPS[written] ? `; write "${SLIPS[written]}"` : ''}`,
      );
    }
    return { kind: 'compare', operator: operator as Comparison, left, right };
  }
}

export function grouped(pieces: readonly Piece[]): Syntax {
  return new Grouping(pieces).group(BINDS.loosest);
}
