// Reads an XML file strictly, in the encoding that it declares. No DTD or entity of its own is ever resolved.
import { Tokenizer } from 'htmlparser2';
import { Diagnostics } from '../../common/diagnostics.js';
import type { Steps } from '../../common/steps.js';
import { decodeText } from '../encodings.js';
import { declaredEncoding } from './declaration.js';
import type { XmlElement } from './element.js';
import { Markup } from './markup.js';
import { XmlFault, XmlSource } from './source.js';
import { CHUNK } from './syntax.js';

/** Returns the fault that ended it, if one did. */
function* tokenize(text: string, markup: Markup, isEnough: () => boolean): Steps<XmlFault | undefined> {
  const tokenizer = new Tokenizer({ xmlMode: true, decodeEntities: false }, markup);
  try {
    for (let start = 0; start < text.length; start += CHUNK) {
      if (isEnough()) return undefined;
      yield;
      tokenizer.write(text.slice(start, start + CHUNK));
    }
    tokenizer.end();
    markup.finish();
    return undefined;
  } catch (error) {
    if (error instanceof XmlFault) return error;
    throw error;
  }
}

export function* parseXml(file: string, bytes: Buffer, diagnostics: Diagnostics): Steps<XmlElement | undefined> {
  const text = decodeText(file, bytes, diagnostics, declaredEncoding(bytes));
  if (text === undefined) return undefined;
  const markup = new Markup(new XmlSource(file, text));
  const fault = yield* tokenize(text, markup, () => false);
  return fault ? diagnostics.error(fault.at, fault.code, fault.message) : markup.root;
}

/** The root, read only as far as the last element that is called `name`, or to a fault, which is not reported. */
export function* skimXml(file: string, bytes: Buffer, name: string): Steps<XmlElement | undefined> {
  const text = decodeText(file, bytes, new Diagnostics(), declaredEncoding(bytes));
  if (text === undefined) return undefined;
  yield;
  const last = Math.max(text.lastIndexOf(`<${name}`), text.lastIndexOf(`:${name}`));
  const markup = new Markup(new XmlSource(file, text));
  yield* tokenize(text, markup, () => markup.root !== undefined && markup.hasPassed(last));
  return markup.root;
}
