// Turns a file's bytes into text, whichever way an editor or a spreadsheet saved it.
import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import type { Diagnostics } from '../common/diagnostics.js';
import { quote } from '../common/names.js';
import { type Position, startOf } from '../common/position.js';

const MARKS: readonly (readonly [mark: string, encoding: string])[] = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

/** UTF-16 without a mark shows in the zero half of each Latin character. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const sample = bytes.subarray(0, 512);
  const zerosAt = (parity: number): number => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (zerosAt(1) > sample.length / 4) return 'utf-16le';
  return zerosAt(0) > sample.length / 4 ? 'utf-16be' : undefined;
}

function positionAt(file: string, text: string, index: number): Position {
  const lines = text.slice(0, Math.max(index, 0)).split('\n');
  return { file, line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
}

/** Enough to search for a keyword in, whatever the encoding, and even if the bytes are cut short. */
export function asciiOf(bytes: Buffer): string {
  return bytes.toString('latin1').replace(/[\0\x80-\xff]+/g, '');
}

/** For bytes without a mark, whose declaration could be read as ASCII. */
function encodingNamed(name: string): string | undefined {
  // Some programs write "UTF-16" for the text in their memory, and then save it as UTF-8.
  if (/^utf-?(8|16)$/i.test(name)) return 'utf-8';
  const ascii = '<?a +b-';
  const isKnown = /^[a-z][\w.:-]*$/i.test(name) && iconv.encodingExists(name);
  return isKnown && iconv.decode(Buffer.from(ascii), name) === ascii ? name : undefined;
}

/** Every line of the result ends in a plain line feed. `declared` is the encoding that the file names, if it can. */
export function decodeText(
  file: string,
  bytes: Buffer,
  diagnostics: Diagnostics,
  declared?: string,
): string | undefined {
  const start = bytes.subarray(0, 4).toString('hex');
  const marked = MARKS.find(([mark]) => start.startsWith(mark))?.[1] ?? unmarkedUtf16(bytes);
  const guessed = isUtf8(bytes) ? 'utf-8' : 'windows-1252';
  const encoding = marked ?? (declared === undefined ? guessed : encodingNamed(declared));
  if (encoding === undefined) {
    const message = `the declared encoding ${quote(declared ?? '')} is unknown, or is not this file's; save the file as UTF-8 text`;
    return diagnostics.error(startOf(file), 'encoding', message);
  }
  const text = iconv
    .decode(bytes, encoding)
    .replace(/^\ufeff+/, '')
    .replace(/\r\n?/g, '\n');
  const refuse = (index: number, problem: string): undefined =>
    diagnostics.error(positionAt(file, text, index), 'encoding', `${problem}; save the file as UTF-8 text`);

  if (text.includes('\0')) return refuse(text.indexOf('\0'), 'this is not text: it holds a zero byte');
  if (encoding.startsWith('utf-16') && bytes.length % 2 === 1) return refuse(text.length, 'the file is cut short');
  if (encoding === 'utf-8' && !isUtf8(bytes)) return refuse(text.indexOf('\ufffd'), 'this is not valid UTF-8');
  if (declared !== undefined && encoding !== 'utf-8') {
    const invalid = text.search(marked ? /\p{Cs}/u : /\ufffd/);
    if (invalid >= 0) return refuse(invalid, `this is not valid ${encoding}`);
    const first = guessed === 'utf-8' && !marked ? text.search(/\P{ASCII}/u) : -1;
    const message = `the file declares ${encoding} and is read so, but it looks like UTF-8; if it is, declare that`;
    if (first >= 0) diagnostics.doubt(positionAt(file, text, first), 'encoding', message);
    return text;
  }
  if (encoding !== 'windows-1252') return text;

  const mixed = /[ÂÃ][\u00a0-\u00bf]|â€|\ufffd/.exec(text);
  if (mixed) return refuse(mixed.index, 'the encoding is mixed, or is neither UTF-8, UTF-16 nor Windows-1252');
  const first = text.search(/\P{ASCII}/u);
  const message = `the file is not UTF-8, so it is read as Windows-1252, which makes this character "${text[first]}"`;
  diagnostics.warn(first < 0 ? startOf(file) : positionAt(file, text, first), 'encoding', message);
  return text;
}
