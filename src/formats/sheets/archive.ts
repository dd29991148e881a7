// The XML parts of a workbook, unpacked within the size limit.

import { Parser } from 'htmlparser2';
import { RulewellError } from '../../common/errors.js';
import { describeLimit, type Limits } from '../../common/limits.js';
import type { Steps } from '../../common/steps.js';
import { CHUNK, DEEPEST, localName } from '../xml/syntax.js';
import { entriesOf, unpack, type ZipEntry } from './zip.js';

/** XML is wordy: a table takes about this many times the bytes of its CSV. */
const UNPACKED_FACTOR = 4;

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Names come without their namespace prefix. */
export interface XmlListener {
  open?(name: string, attributes: Attributes): void;
  text?(text: string): void;
  /** `text` is what stood since the last tag opened. */
  close?(name: string, text: string): void;
}

export class Archive {
  private bytesLeft: number;
  private entries: Map<string, ZipEntry> | undefined = undefined;

  constructor(
    private readonly bytes: Buffer,
    private readonly limits: Limits,
  ) {
    this.bytesLeft = limits.rulesetBytes * UNPACKED_FACTOR;
  }

  private take(bytes: number): void {
    this.bytesLeft -= bytes;
    if (this.bytesLeft >= 0) return;
    const limit = describeLimit(this.limits, 'rulesetBytes');
    throw new RulewellError('limit_exceeded', `unpacked, it is over ${UNPACKED_FACTOR} times ${limit}`);
  }

  /** Returns whether the part exists. */
  *read(path: string, listener: XmlListener): Steps<boolean> {
    this.entries ??= yield* entriesOf(this.bytes);
    const entry = this.entries.get(path.toLowerCase());
    yield;
    if (entry === undefined) return false;
    this.take(Math.max(entry.size, entry.packedSize));
    let [text, depth, unpacked] = ['', 0, 0];
    const handlers: ConstructorParameters<typeof Parser>[0] = {
      onopentag(name, attributes) {
        if (++depth > DEEPEST) throw new Error('its XML is nested too deeply');
        text = '';
        listener.open?.(localName(name), attributes);
      },
      ontext(more) {
        text += more;
        listener.text?.(more);
      },
      onclosetag(name) {
        depth--;
        listener.close?.(localName(name), text);
      },
    };
    const parser = new Parser(handlers, { xmlMode: true });
    const decoder = new TextDecoder();
    for (const piece of unpack(this.bytes, entry)) {
      unpacked += piece.length;
      if (unpacked > entry.size) throw new Error('a part is larger than it claims to be');
      for (let start = 0; start < piece.length; start += CHUNK) {
        parser.write(decoder.decode(piece.subarray(start, start + CHUNK), { stream: true }));
        yield;
      }
      yield;
    }
    parser.end();
    return true;
  }
}
