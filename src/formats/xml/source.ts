// The text of an XML file: its places, its character data, and the fault that ends a parse.
import type { DiagnosticCode } from '../../common/diagnostics.js';
import { quote } from '../../common/names.js';
import type { Position } from '../../common/position.js';

const ENTITIES = new Map([
  ['lt', '<'],
  ['gt', '>'],
  ['amp', '&'],
  ['quot', '"'],
  ['apos', "'"],
]);
const SPECIAL = /<|&(?:(#?[\w.-]{1,40});)?/g;

export const RAW_BRACKET = 'a "<" that opens no tag must be written &lt;';

export class XmlFault extends Error {
  constructor(
    readonly at: Position,
    message: string,
    readonly code: DiagnosticCode,
  ) {
    super(message);
  }
}

function characterOf(entity: string): string | undefined {
  if (!/^#(\d+|x[\da-fA-F]+)$/.test(entity)) return ENTITIES.get(entity);
  const code = Number(`0${entity.slice(1)}`);
  const isCharacter = code > 0 && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
  return isCharacter ? String.fromCodePoint(code) : undefined;
}

export class XmlSource {
  private line = 0;
  private lineStart = 0;
  private lineEnd = -1;

  constructor(
    readonly file: string,
    readonly text: string,
  ) {}

  /** Counts on from the last place that was asked for. */
  at(index: number): Position {
    if (index < this.lineStart) [this.line, this.lineEnd] = [0, -1];
    while (index > this.lineEnd) {
      this.line++;
      this.lineStart = this.lineEnd + 1;
      const next = this.text.indexOf('\n', this.lineStart);
      this.lineEnd = next < 0 ? Number.POSITIVE_INFINITY : next;
    }
    return { file: this.file, line: this.line, column: index - this.lineStart + 1 };
  }

  fail(index: number, message: string, code: DiagnosticCode = 'syntax'): never {
    throw new XmlFault(this.at(index), message, code);
  }

  /** The characters that `raw`, which stands at `start`, spells. */
  unescaped(raw: string, start: number): string {
    if (!raw.includes('&') && !raw.includes('<')) return raw;
    return raw.replace(SPECIAL, (whole: string, entity: string | undefined, offset: number) => {
      if (whole === '<') this.fail(start + offset, RAW_BRACKET);
      if (entity === undefined) this.fail(start + offset, 'a "&" that starts no entity must be written &amp;');
      const mend = 'write the character itself, or &amp; for a plain "&"';
      return characterOf(entity) ?? this.fail(start + offset, `${quote(whole)} is not an entity of XML; ${mend}`);
    });
  }
}
