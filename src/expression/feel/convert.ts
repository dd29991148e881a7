// Turns the grammar's tree into our syntax.
import type { SyntaxNode as Parsed } from '@lezer/common';
import { losesDigits } from '../../common/json.js';
import type { Comparison } from '../tree.js';
import { BINDS, grouped, type Piece } from './precedence.js';
import { type Iteration, type Syntax, type SyntaxNode, SyntaxProblem, type TypeSyntax, unquote } from './syntax.js';

/** A name in backticks stands as it is. Elsewhere, comments and spaces are one space. */
const NAME_PART = /`([^`]+)`|(?:\/\*[\s\S]*?\*\/|\/\/.*|\s)+/g;
/** The grammar's tree loses its shape, in silence, at about twice this depth. */
const DEEPEST_TREE = 1200;

function partsOf(node: Parsed): Parsed[] {
  const parts: Parsed[] = [];
  for (let child = node.firstChild; child; child = child.nextSibling)
    if (!child.name.endsWith('Comment')) parts.push(child);
  return parts;
}

function partAt(node: Parsed, index: number): Parsed {
  const part = partsOf(node).at(index);
  if (part === undefined) throw new SyntaxProblem(node.from, 'a value is missing here');
  return part;
}

export class Converter {
  private depth = 0;

  constructor(private readonly source: string) {}

  private text({ from, to }: Parsed): string {
    return this.source.slice(from, to);
  }

  private name(node: Parsed): string {
    return this.text(node)
      .replace(NAME_PART, (_, quoted?: string) => quoted ?? ' ')
      .trim();
  }

  expression(node: Parsed): Syntax {
    const pieces: Piece[] = [];
    this.flatten(node, pieces);
    return grouped(pieces);
  }

  private flatten(node: Parsed, pieces: Piece[]): void {
    const parts = partsOf(node);
    const { from, to } = node;
    if (++this.depth > DEEPEST_TREE) throw new SyntaxProblem(from, `more than ${DEEPEST_TREE} operators in a row`);
    const prefix = (binds: number, build: (operand: Syntax) => SyntaxNode, isBound = false): void => {
      pieces.push({ role: 'prefix', binds, build, isBound, from, to });
      this.flatten(partAt(node, -1), pieces);
    };
    switch (node.name) {
      case 'Expression':
      case 'PositiveUnaryTest':
      case 'FunctionBody':
        this.flatten(partAt(node, 0), pieces);
        break;
      case 'Disjunction':
      case 'Conjunction':
      case 'Comparison':
      case 'ArithmeticExpression':
        if (parts.length === 2) prefix(BINDS.negation, (operand) => ({ kind: 'negate', operand }));
        else this.chain(parts, pieces);
        break;
      case 'SimplePositiveUnaryTest':
        if (parts.length === 1) this.flatten(partAt(node, 0), pieces);
        else
          prefix(
            BINDS.sum,
            (value) => ({ kind: 'bound', operator: this.text(partAt(node, 0)) as Comparison, value }),
            true,
          );
        break;
      case 'InstanceOfExpression':
        this.flatten(partAt(node, 0), pieces);
        pieces.push({ role: 'type', type: this.type(partAt(node, -1)), from, to });
        break;
      case 'IfExpression':
      case 'ForExpression':
      case 'QuantifiedExpression':
      case 'FunctionDefinition':
        prefix(BINDS.loosest, (last) => this.opened(node, last));
        break;
      case 'PathExpression':
      case 'FilterExpression':
      case 'FunctionInvocation': {
        this.flatten(partAt(node, 0), pieces);
        const base = pieces.pop();
        if (base?.role !== 'operand')
          throw new SyntaxProblem(partAt(node, 1).from, 'put what stands before this in parentheses');
        const syntax = { ...this.suffixed(node, base.syntax), from: base.from, to };
        pieces.push({ role: 'operand', syntax, from: base.from, to });
        break;
      }
      default:
        pieces.push({ role: 'operand', syntax: { ...this.atom(node), from, to }, from, to });
        break;
    }
    this.depth--;
  }

  private chain(parts: readonly Parsed[], pieces: Piece[]): void {
    for (const [index, part] of parts.entries()) {
      const { from, to } = part;
      if (part.name === '(' || part.name === ')') continue;
      if (index % 2 === 0 || part.name === 'PositiveUnaryTests') this.flatten(part, pieces);
      else pieces.push({ role: 'infix', operator: this.text(part).replace('^', '**'), from, to });
    }
  }

  /** A form whose last part runs as far to the right as it can. */
  private opened(node: Parsed, last: Syntax): SyntaxNode {
    if (node.name === 'IfExpression') {
      return {
        kind: 'if',
        condition: this.expression(partAt(node, 1)),
        whenTrue: this.expression(partAt(node, 3)),
        otherwise: last,
      };
    }
    if (node.name !== 'FunctionDefinition') {
      const over = partsOf(partAt(node, 1)).map((part) => this.iteration(part));
      return { kind: 'loop', mode: partAt(node, 0).name as 'for' | 'some' | 'every', over, body: last };
    }
    if (node.getChild('external'))
      throw new SyntaxProblem(node.from, 'external functions, in Java or PMML, are not supported', 'unsupported');
    const parameters = (node.getChild('FormalParameters')?.getChildren('FormalParameter') ?? []).map((parameter) => {
      const type = parameter.getChild('Type');
      return [this.name(partAt(parameter, 0)), type ? this.type(type) : undefined] as const;
    });
    return { kind: 'function', parameters, body: last };
  }

  private iteration(node: Parsed): Iteration {
    const range = partAt(node, -1);
    const last = partsOf(range)[2];
    return {
      name: this.name(partAt(node, 0)),
      source: this.expression(partAt(range, 0)),
      last: last && this.expression(last),
    };
  }

  private suffixed(node: Parsed, base: Syntax): SyntaxNode {
    if (node.name === 'PathExpression') return { kind: 'path', base, name: this.name(partAt(node, -1)) };
    if (node.name === 'FilterExpression') return { kind: 'filter', base, test: this.expression(partAt(node, 2)) };
    const given = partAt(node, 2);
    const isNamed = given.name === 'NamedParameters';
    const args = partsOf(given).map((part) => this.expression(isNamed ? partAt(part, -1) : part));
    return {
      kind: 'call',
      callee: base,
      args,
      names: isNamed ? partsOf(given).map((part) => this.name(partAt(part, 0))) : undefined,
    };
  }

  private number(node: Parsed): number {
    const text = this.name(node).replaceAll(' ', '');
    if (Number.isNaN(Number(text)) || losesDigits(text))
      throw new SyntaxProblem(node.from, `the number ${text.slice(0, 40)} cannot be held exactly`);
    return Number(text) + 0;
  }

  private atom(node: Parsed): SyntaxNode {
    const parts = partsOf(node);
    const inner = (): Syntax[] => parts.slice(1, -1).map((part) => this.expression(part));
    switch (node.name) {
      case 'null':
        return { kind: 'literal', value: null };
      case 'BooleanLiteral':
        return { kind: 'literal', value: this.text(node) === 'true' };
      case 'NumericLiteral':
        return { kind: 'literal', value: this.number(node) };
      case 'StringLiteral':
        return { kind: 'literal', value: unquote(this.text(node)) };
      case 'DateTimeLiteral':
        if (parts.length > 1) return this.suffixed(node, this.expression(partAt(node, 0)));
        return { kind: 'temporal', text: unquote(this.text(partAt(partAt(node, 0), -1))) };
      case '?':
      case 'VariableName':
      case 'SpecialFunctionName':
      case 'DateTimeConstructor':
        return { kind: 'name', name: this.name(node) };
      case 'ParenthesizedExpression':
        return this.expression(partAt(node, 1));
      case 'List':
        return { kind: 'list', items: inner() };
      case 'Context':
        return {
          kind: 'context',
          entries: parts.slice(1, -1).map((entry) => [this.key(partAt(entry, 0)), this.expression(partAt(entry, -1))]),
        };
      case 'Interval': {
        const [start, end] = [this.expression(partAt(node, 1)), this.expression(partAt(node, 3))];
        return {
          kind: 'interval',
          start,
          end,
          includesStart: partAt(node, 0).name === '[',
          includesEnd: partAt(node, -1).name === ']',
        };
      }
      case 'PositiveUnaryTests':
        return { kind: 'tests', tests: parts.map((part) => this.expression(part)), isNegated: false };
      case 'UnaryTests': {
        const tests = node.getChild('PositiveUnaryTests');
        // "-" passes everything, as does "none of no tests".
        return {
          kind: 'tests',
          tests: tests ? partsOf(tests).map((part) => this.expression(part)) : [],
          isNegated: !tests || parts.length > 1,
        };
      }
      default:
        throw new SyntaxProblem(node.from, 'this is not an expression');
    }
  }

  private key(node: Parsed): string {
    return node.getChild('StringLiteral') ? unquote(this.text(partAt(node, 0))) : this.name(node);
  }

  private type(node: Parsed): TypeSyntax {
    const form = partAt(node, 0);
    if (form.name === 'ListType')
      return { name: this.text(form).startsWith('range') ? 'range' : 'list', item: this.type(partAt(form, 2)) };
    if (form.name === 'FunctionType') {
      const parameters = form.getChild('ArgumentTypes')?.getChildren('ArgumentType') ?? [];
      return {
        name: 'function',
        signature: [...parameters.map((part) => partAt(part, 0)), partAt(form, -1)].map((part) => this.type(part)),
      };
    }
    if (form.name !== 'ContextType') return { name: this.name(form) };
    const entries = form.getChild('ContextEntryTypes')?.getChildren('ContextEntryType') ?? [];
    return {
      name: 'context',
      fields: entries.map((entry) => [this.name(partAt(entry, 0)), this.type(partAt(entry, -1))]),
    };
  }
}
