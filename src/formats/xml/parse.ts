// Reads an XML file strictly, in the encoding that it declares. No DTD or entity of its own is ever resolved.
import { Tokenizer } from 'htmlparser2';
import type { Diagnostics } from '../../common/diagnostics.js';
import type { Steps } from '../../common/steps.js';
import { decodeText } from '../encodings.js';
import type { XmlElement } from './element.js';
import { Markup } from './markup.js';
import { XmlFault, XmlSource } from './source.js';
import { CHUNK } from './syntax.js';

const DECLARED_ENCODING = /^\s*<\?xml\s[^>]*?\bencoding\s*=\s*["']([^"'>]*)/;

export function* parseXml(file: string, bytes: Buffer, diagnostics: Diagnostics): Steps<XmlElement | undefined> {
  const declared = DECLARED_ENCODING.exec(bytes.toString('latin1', 0, 512))?.[1] ?? 'UTF-8';
  const text = decodeText(file, bytes, diagnostics, declared);
  if (text === undefined) return undefined;
  const markup = new Markup(new XmlSource(file, text));
  const tokenizer = new Tokenizer({ xmlMode: true, decodeEntities: false }, markup);
  try {
    for (let start = 0; start < text.length; start += CHUNK) {
      yield;
      tokenizer.write(text.slice(start, start + CHUNK));
    }
    tokenizer.end();
    return markup.finish();
  } catch (error) {
    if (error instanceof XmlFault) return diagnostics.error(error.at, error.code, error.message);
    throw error;
  }
}
