// Serves the API from this process, until it is told to stop.
import type { Logger } from 'pino';
import { buildApp } from '../http/app.js';
import type { Services } from '../operations/services.js';
import { type Shared, startBackend } from './backend.js';
import { badAddress, type Settings } from './settings.js';

export interface Course {
  readonly stopped: Promise<undefined>;
  /** Called when all but listening is done. Gives the port, or undefined if it is no longer wanted. */
  onReady?(services: Services): Promise<number | undefined>;
  onListening(url: string): void;
  onStopping?(): void;
  /** Called once its own requests are answered, while the database is still open. */
  onClosed?(): Promise<void>;
}

export async function serveHere(settings: Settings, log: Logger, course: Course, shared?: Shared): Promise<void> {
  const backend = await startBackend(settings, log, shared);
  const app = await buildApp(backend.services, log, settings);
  try {
    const port = course.onReady ? await course.onReady(backend.services) : settings.port;
    if (port === undefined) return;
    course.onListening(
      await app.listen({ host: settings.host, port }).catch((error) => Promise.reject(badAddress(error))),
    );
    const failure = await Promise.race([course.stopped, backend.failed]);
    if (failure) throw failure;
    course.onStopping?.();
  } finally {
    await app.close();
    await course.onClosed?.();
    await backend.stop();
  }
}
