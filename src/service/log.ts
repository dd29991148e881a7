// The log: JSON lines on standard output, written in batches.
import { destination, type Logger, pino } from 'pino';

const BUFFER_BYTES = 4096;
const FLUSH_MS = 100;
/** If nobody reads the log, lines are dropped rather than kept without end. */
const MOST_BUFFERED_BYTES = 16 * 1024 * 1024;

export function createLog(level: string): Logger {
  const output = destination({
    dest: 1,
    sync: false,
    minLength: BUFFER_BYTES,
    maxLength: MOST_BUFFERED_BYTES,
    periodicFlush: FLUSH_MS,
  });
  return pino({ level, base: undefined, formatters: { level: (label) => ({ level: label }) } }, output);
}
