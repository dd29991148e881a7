// The log: JSON lines on standard output, written in batches, and never waiting for whoever reads them.
import { type Logger, pino } from 'pino';

const BUFFER_BYTES = 4096;
const FLUSH_MS = 100;
/** If nobody reads the log, lines are dropped rather than kept without end. */
const MOST_BUFFERED_BYTES = 16 * 1024 * 1024;

/** pino's own destination would block on a full pipe, in a thread that the process cannot end without. */
export function openOutput(): (lines: string) => void {
  const output: NodeJS.WriteStream & { _handle?: { setBlocking?(isBlocking: boolean): void } } = process.stdout;
  // Node writes to a pipe without blocking, but not to a terminal, which Ctrl-S stops.
  if (output.isTTY) output._handle?.setBlocking?.(false);
  output.on('error', () => undefined);
  let batch = '';
  const flush = (): void => {
    if (batch !== '' && output.writableLength < MOST_BUFFERED_BYTES) output.write(batch);
    batch = '';
  };
  setInterval(flush, FLUSH_MS).unref();
  process.on('beforeExit', flush).on('exit', flush);
  return (lines) => {
    batch += lines;
    if (batch.length >= BUFFER_BYTES) flush();
  };
}

export function createLog(level: string, write = openOutput()): Logger {
  return pino({ level, base: undefined, formatters: { level: (label) => ({ level: label }) } }, { write });
}
