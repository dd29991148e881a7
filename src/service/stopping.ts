// How a command that serves comes to its end.

const LAST_OUTPUT_MS = 2000;

/** `run` is given a promise of SIGTERM or SIGINT. Output that nobody reads does not keep the process after it. */
export async function untilStopped(run: (stopped: Promise<undefined>) => Promise<void>): Promise<void> {
  const stopped = new Promise<undefined>((resolve) => {
    // npm passes on a signal that the terminal has already sent, so a second one must not cut the shutdown short.
    for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => resolve(undefined));
  });
  try {
    await run(stopped);
  } finally {
    setTimeout(() => process.exit(), LAST_OUTPUT_MS).unref();
  }
}
