// What the cells of a column say of its type. A column's own `typeRef` is too often wrong to be trusted.
import type { XmlElement } from '../formats/xml/element.js';
import { nameOf } from './elements.js';
import { BUILT_IN_TYPES, type DmnType } from './types.js';

const TEXT = String.raw`"(?:[^"\\]|\\.)*"`;

const CONSTANTS: readonly (readonly [type: string, constant: RegExp])[] = [
  ['date', /\bdate\s*\(\s*"[^"]*"\s*\)|@"[\d-]+"/g],
  ['date and time', /\bdate and time\s*\(\s*"[^"]*"\s*\)|@"[\d-]+T[^"]*"/g],
  ['time', /\btime\s*\(\s*"[^"]*"\s*\)|@"\d\d:[^"]*"/g],
  ['duration', /\bduration\s*\(\s*"[^"]*"\s*\)|@"-?P[^"]*"/g],
  ['string', new RegExp(TEXT, 'g')],
  ['number', /\d+/g],
  ['boolean', /\b(?:true|false)\b/g],
];
const ONLY_PUNCTUATION = /^(?:not\s*\()?(?:[-\s,.<>=![\]()]|\bnull\b)*$/;

/** The type of the constants in a cell that has nothing else, "" if it has none, and otherwise undefined. */
export function constantsIn(text: string): string | undefined {
  if (ONLY_PUNCTUATION.test(text)) return '';
  return CONSTANTS.find(([, constant]) => ONLY_PUNCTUATION.test(text.replace(constant, '')))?.[0];
}

/** The one type that the column's cells compare with, if there is one. */
export function typeOfColumn(expression: XmlElement | undefined, cells: Iterable<string>): DmnType | undefined {
  const found = new Set([...cells].map(constantsIn));
  const [only, other] = [...found].flatMap((name) => (name ? [name] : []));
  const declared = BUILT_IN_TYPES.get(nameOf(expression, 'typeRef').replace(/^\w+:/, '').toLowerCase());
  const type = other === undefined ? BUILT_IN_TYPES.get(only ?? '') : undefined;
  if (type) return declared?.type.kind === type.type.kind || !found.has(undefined) ? type : undefined;
  // Text would never be right for these, whatever the cells compute.
  const isTemporal = ['date', 'time', 'datetime', 'duration'].includes(declared?.type.kind ?? '');
  return isTemporal && only === undefined ? declared : undefined;
}
