// The encoding that an XML file declares.
import { isAscii } from 'node:buffer';

const DECLARATION = /^\s*<\?xml\s[^>]*?\bencoding\s*=\s*["']([^"'>]*)/;

export function declaredEncoding(bytes: Buffer): string {
  return DECLARATION.exec(bytes.toString('latin1', 0, 512))?.[1] ?? 'UTF-8';
}

/** Whether bytes that are UTF-8 would be read as other characters, because of what they declare. */
export function contradictsUtf8(bytes: Buffer): boolean {
  return !/^utf-?8$/i.test(declaredEncoding(bytes)) && !isAscii(bytes);
}
