// The XML parts of a workbook, unpacked within the size limit.
import { unzipSync } from 'fflate';
import { Parser } from 'htmlparser2';
import { RulewellError } from '../../common/errors.js';
import { describeLimit, type Limits } from '../../common/limits.js';
import type { Steps } from '../../common/steps.js';

const CHUNK = 32 * 1024;
/** XML is wordy: a table takes about this many times the bytes of its CSV. */
const UNPACKED_FACTOR = 4;

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Names come without their namespace prefix. */
export interface XmlListener {
  open?(name: string, attributes: Attributes): void;
  /** `text` is what stood since the last tag opened. */
  close?(name: string, text: string): void;
}

export class Archive {
  private bytesLeft: number;

  constructor(
    private readonly bytes: Buffer,
    private readonly limits: Limits,
  ) {
    this.bytesLeft = limits.rulesetBytes * UNPACKED_FACTOR;
  }

  /** Returns whether the part exists. */
  *read(path: string, listener: XmlListener): Steps<boolean> {
    const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
      if (name.toLowerCase() !== path.toLowerCase()) return false;
      this.bytesLeft -= originalSize;
      if (this.bytesLeft >= 0) return true;
      throw new RulewellError(
        'limit_exceeded',
        `unpacked, it is over ${UNPACKED_FACTOR} times ${describeLimit(this.limits, 'rulesetBytes')}`,
      );
    };
    const [part] = Object.values(unzipSync(this.bytes, { filter }));
    if (part === undefined) return false;
    const local = (name: string): string => name.slice(name.indexOf(':') + 1);
    let text = '';
    const handlers: ConstructorParameters<typeof Parser>[0] = {
      onopentag(name, attributes) {
        text = '';
        listener.open?.(local(name), attributes);
      },
      ontext(more) {
        text += more;
      },
      onclosetag: (name) => listener.close?.(local(name), text),
    };
    const parser = new Parser(handlers, { xmlMode: true });
    const decoder = new TextDecoder();
    for (let start = 0; start < part.length; start += CHUNK) {
      parser.write(decoder.decode(part.subarray(start, start + CHUNK), { stream: true }));
      yield;
    }
    parser.end();
    return true;
  }
}
