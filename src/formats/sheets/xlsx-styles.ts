// What an .xlsx file's styles say about the meaning of a cell.
import type { Steps } from '../../common/steps.js';
import type { Archive, Attributes } from './archive.js';

export type NumberFormat =
  | { readonly kind: 'number' | 'percent' | 'text' | 'moment' | 'duration' }
  /** `pattern` has a 0 for each digit, as `00000-0000`. */
  | { readonly kind: 'code'; readonly pattern: string };

export interface CellStyle {
  readonly format: NumberFormat;
  readonly isStruck: boolean;
}

export const PLAIN_STYLE: CellStyle = { format: { kind: 'number' }, isStruck: false };

const BUILT_IN_MOMENTS = /^(1[4-9]|2[0-27-9]|3[0-6]|4[57]|5[0-8])$/;
const BUILT_IN: ReadonlyMap<string, string> = new Map([
  ['9', '0%'],
  ['10', '0.00%'],
  ['46', '[h]:mm:ss'],
  ['49', '@'],
]);

export const isTrue = (flag: string | undefined): boolean => flag === '1' || flag === 'true';
/** For an element such as `<strike/>`, which is on unless it says otherwise. */
export const isOn = ({ val = '1' }: Attributes): boolean => isTrue(val);

function formatOf(code: string): NumberFormat {
  const pattern = code.replace(/;@$|\[[^\][]*\]|["\\]/g, '');
  if (pattern === '@') return { kind: 'text' };
  if (/^0[0 -]{0,40}0$/.test(pattern)) return { kind: 'code', pattern };
  const unquoted = code.replace(/"[^"]*"|[\\_*].|General/gi, '');
  if (/\[(h+|m+|s+)\]/i.test(unquoted)) return { kind: 'duration' };
  if (/[#0] ?%/.test(unquoted)) return { kind: 'percent' };
  // A place for a digit makes it a number, even if the letters of its unit are not in quotes.
  const letters = unquoted.replace(/\[[^\][]*\]|(?<=s)[.,]0+/gi, '');
  return { kind: /[ymdhs]/i.test(letters) && !/[#0]/.test(letters) ? 'moment' : 'number' };
}

/** The digits of a whole number, set into a pattern from the right. */
export function inPattern(number: number, pattern: string): string {
  const places = pattern.replace(/[^0]/g, '').length;
  const digits = [...String(number).padStart(places, '0')];
  const extra = digits.splice(0, digits.length - places).join('');
  return extra + pattern.replace(/0/g, () => digits.shift() ?? '');
}

/** By the number that a cell gives as its style. */
export function* readStyles(archive: Archive, path: string): Steps<CellStyle[]> {
  const formats = new Map([...BUILT_IN].map(([id, code]) => [id, formatOf(code)]));
  const struckFonts: boolean[] = [];
  const styles: CellStyle[] = [];
  let section = '';
  yield* archive.read(path, {
    open(name, attributes) {
      const { numFmtId = '0', formatCode = '', fontId, quotePrefix } = attributes;
      if (['fonts', 'cellStyleXfs', 'cellXfs', 'dxfs'].includes(name)) section = name;
      if (name === 'numFmt' && section !== 'dxfs') formats.set(numFmtId, formatOf(formatCode));
      if (name === 'font' && section === 'fonts') struckFonts.push(false);
      if (name === 'strike' && section === 'fonts') struckFonts[struckFonts.length - 1] = isOn(attributes);
      if (name !== 'xf' || section !== 'cellXfs') return;
      const format = formats.get(numFmtId) ?? { kind: BUILT_IN_MOMENTS.test(numFmtId) ? 'moment' : 'number' };
      // An apostrophe typed before a number asks for text, as the format does.
      const isText = isTrue(quotePrefix) && (format.kind === 'number' || format.kind === 'percent');
      styles.push({ format: isText ? { kind: 'text' } : format, isStruck: struckFonts[Number(fontId)] === true });
    },
  });
  return styles;
}
