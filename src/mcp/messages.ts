// Keeps messages within what each side will read. The SDK answers one that is too large by closing the connection.
import { Transform } from 'node:stream';
import { STDIO_DEFAULT_MAX_BUFFER_SIZE } from '@modelcontextprotocol/sdk/shared/stdio.js';
import type { CallToolResult, RequestId } from '@modelcontextprotocol/sdk/types.js';

/** A client's buffer also holds the envelope, and the start of the next message. */
const MOST_RESULT_BYTES = STDIO_DEFAULT_MAX_BUFFER_SIZE - 128 * 1024;
const MOST_OUTLINE_BYTES = 4096;
const [NEWLINE, QUOTE, BACKSLASH] = Buffer.from('\n"\\');
const [OPENERS, CLOSERS] = [new Set(Buffer.from('{[')), new Set(Buffer.from('}]'))];

/** A reply goes both as text and as structure while there is room, and then as text alone. */
export function resultOf(reply: object, isError = false): CallToolResult {
  const text = JSON.stringify(reply);
  const content: CallToolResult['content'] = [{ type: 'text', text }];
  const bytes = Buffer.byteLength(JSON.stringify(text));
  if (bytes > MOST_RESULT_BYTES) {
    const outcome = isError ? 'failed' : 'was carried out';
    const detail = `the call ${outcome}, but its reply of ${bytes} bytes is more than the ${MOST_RESULT_BYTES} that fit in an MCP message; ask for less, with a filter, "limit" or "outputs", or use the HTTP API`;
    return resultOf({ error: 'limit_exceeded', detail }, true);
  }
  if (isError) return { content, isError };
  return bytes + Buffer.byteLength(text) > MOST_RESULT_BYTES
    ? { content }
    : { content, structuredContent: { ...reply } };
}

/** A message's top level with everything nested left empty, to find its id without keeping the rest. */
class Outline {
  private readonly kept: number[] = [];
  private depth = 0;
  private isInString = false;
  private isEscaped = false;

  add(bytes: Buffer): void {
    for (const byte of bytes) {
      const depthBefore = this.depth;
      if (this.isEscaped) this.isEscaped = false;
      else if (byte === QUOTE) this.isInString = !this.isInString;
      else if (this.isInString) this.isEscaped = byte === BACKSLASH;
      else if (OPENERS.has(byte)) this.depth++;
      else if (CLOSERS.has(byte)) this.depth--;
      if (Math.min(depthBefore, this.depth) <= 1 && this.kept.length < MOST_OUTLINE_BYTES) this.kept.push(byte);
    }
  }

  id(): RequestId | undefined {
    try {
      const { id } = JSON.parse(Buffer.from(this.kept).toString());
      return typeof id === 'string' || typeof id === 'number' ? id : undefined;
    } catch {
      return undefined;
    }
  }
}

/** Passes on whole lines of up to `mostBytes`, and reports each longer one in its place. */
export function linesWithin(mostBytes: number, onTooLarge: (id: RequestId | undefined) => void): Transform {
  let pieces: Buffer[] = [];
  let length = 0;
  let outline: Outline | undefined;
  return new Transform({
    readableObjectMode: true,
    transform(chunk: Buffer, _encoding, done) {
      for (let start = 0; start < chunk.length; ) {
        const piece = chunk.subarray(start, chunk.indexOf('\n', start) + 1 || chunk.length);
        start += piece.length;
        length += piece.length;
        pieces.push(piece);
        if (length > mostBytes) {
          outline ??= new Outline();
          for (const held of pieces.splice(0)) outline.add(held);
        }
        if (piece.at(-1) !== NEWLINE) continue;
        if (outline) onTooLarge(outline.id());
        else this.push(Buffer.concat(pieces));
        [pieces, length, outline] = [[], 0, undefined];
      }
      done();
    },
  });
}
