// JSON values, and how messages speak of them.
import { quote } from './names.js';

export type Json = null | boolean | number | string | Json[] | JsonObject;
export type JsonObject = { [key: string]: Json };

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Reads a key that a user chose, so that `constructor` finds nothing inherited. */
export function own<T>(object: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(object, key) ? object[key] : undefined;
}

export function describeJson(value: unknown): string {
  if (typeof value === 'string') return `the text ${quote(value)}`;
  if (Array.isArray(value)) return 'a list';
  return isObject(value) ? 'an object' : String(value);
}

/** Whether reading this decimal literal as a double would overflow, or change a whole number. */
export function losesDigits(literal: string): boolean {
  const value = Number(literal);
  if (!Number.isFinite(value)) return true;
  return /^[-+]?\d{16,}$/.test(literal) && BigInt(literal) !== BigInt(value);
}

/** With no spaces and with keys in order, as in RFC 8785, so that equal data gives equal text. */
export function canonicalJson(json: unknown): string {
  if (Array.isArray(json)) return `[${json.map(canonicalJson)}]`;
  if (!isObject(json)) return JSON.stringify(json ?? null);
  const keys = Object.keys(json)
    .filter((key) => json[key] !== undefined)
    .sort();
  return `{${keys.map((key) => `${JSON.stringify(key)}:${canonicalJson(json[key])}`)}}`;
}
