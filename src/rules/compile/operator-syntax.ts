// Reads Fathom's `operator(arguments)` text.
import type { Diagnostics } from '../../common/diagnostics.js';
import { positionIn, type ScalarNode } from '../../common/document.js';
import { quote } from '../../common/names.js';
import type { Position } from '../../common/position.js';
import { readQuoted } from '../../expression/clips/parse.js';
import { doubtQuotes, doubtSeparators } from './suspicious.js';

/** A stretch of an expression, at its place in the file. */
export interface Argument extends Position {
  readonly text: string;
  readonly isQuoted: boolean;
}

export class OperatorCall {
  private constructor(
    readonly name: string,
    readonly source: ScalarNode,
    private readonly start: number,
    private readonly end: number,
    private readonly diagnostics: Diagnostics,
  ) {}

  static parse(source: ScalarNode, diagnostics: Diagnostics): OperatorCall | undefined {
    const head = /^\s*(\w+)\s*\(/.exec(source.text);
    const end = source.text.trimEnd().length - 1;
    if (head?.[1] === undefined || source.text[end] !== ')') {
      const message = `expected an operator with its argument, such as equals(admin), not ${quote(source.text)}`;
      return diagnostics.error(source, 'syntax', message);
    }
    return new OperatorCall(head[1], source, head[0].length, end, diagnostics);
  }

  /** Everything between the parentheses, trimmed and otherwise as written. */
  raw(start = this.start, end = this.end): Argument {
    const written = this.source.text.slice(start, end);
    const { file, line, column } = positionIn(this.source, start + written.length - written.trimStart().length);
    return { file, line, column, text: written.trim(), isQuoted: false };
  }

  /** One argument, which may hold spaces and commas. */
  single(start = this.start, end = this.end): Argument | undefined {
    const argument = this.raw(start, end);
    if (!argument.text.startsWith('"')) {
      doubtQuotes(this.diagnostics, argument);
      return argument;
    }
    const quoted = readQuoted(argument.text, 0);
    if (quoted?.end === argument.text.length) return { ...argument, text: quoted.text, isQuoted: true };
    const problem = quoted ? 'nothing may follow the closing quote' : 'this quote is never closed';
    return this.diagnostics.error(argument, 'syntax', problem);
  }

  /** Arguments between commas. */
  several(start = this.start, end = this.end): (Argument | undefined)[] {
    const { text } = this.source;
    if (text.slice(start, end).trim() === '') return [];
    doubtSeparators(this.diagnostics, this.raw(start, end));
    const found: (Argument | undefined)[] = [];
    let from = start;
    let isAtStart = true;
    for (let index = start; index <= end; index++) {
      if (index === end || text[index] === ',') {
        found.push(isAtStart ? this.missing(index) : this.single(from, index));
        [from, isAtStart] = [index + 1, true];
      } else if (text[index]?.trim()) {
        if (isAtStart && text[index] === '"') index = Math.min(readQuoted(text, index)?.end ?? end, end) - 1;
        isAtStart = false;
      }
    }
    return found;
  }

  /** The items of `[a, b]`. The brackets may be left out. */
  items(): (Argument | undefined)[] {
    const { text } = this.raw();
    if (text.startsWith('[') !== text.endsWith(']')) {
      return [this.diagnostics.error(this.raw(), 'syntax', `expected a list, such as ${this.name}([a, b])`)];
    }
    if (!text.startsWith('[')) return this.several();
    return this.several(this.source.text.indexOf('[', this.start) + 1, this.source.text.lastIndexOf(']'));
  }

  /** Everything before the last comma, and what follows it. */
  splitAtLastComma(): (Argument | undefined)[] {
    const comma = this.source.text.lastIndexOf(',');
    return comma < 0 ? [this.single()] : [this.single(this.start, comma), this.single(comma + 1)];
  }

  private missing(index: number): undefined {
    return this.diagnostics.error(
      positionIn(this.source, index),
      'syntax',
      'an argument is missing; write "" for empty text',
    );
  }
}
