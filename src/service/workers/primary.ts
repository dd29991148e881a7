// The primary process: holds the port and the embedded Postgres, and starts, replaces and stops the workers.
import cluster from 'node:cluster';
import { once as onceEmitted, setMaxListeners } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { once } from '../../common/collections.js';
import { RulewellError } from '../../common/errors.js';
import { EmbeddedPostgres } from '../../store/embedded/postgres.js';
import type { Course } from '../serving.js';
import { badAddress, badSetting, type Settings } from '../settings.js';
import { Child } from './child.js';
import { Crew } from './crew.js';
import type { Charter, PrimaryCalls } from './link.js';

/** A worker that ends sooner is replaced after a pause, which doubles each time. */
const STEADY_MS = 30_000;
const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 30_000;
/** Of `queueSeconds`, after which a worker would refuse what it has been sent anyway. */
const STUCK_FACTOR = 2;
const ASKED_TO_END = [0, 'SIGTERM', 'SIGINT'];

/** Node would choose another for port 0 if ever all the workers were gone at once. */
async function portOf({ host, port }: Settings): Promise<number> {
  if (port !== 0) return port;
  const probe = createServer().listen(0, host);
  await onceEmitted(probe, 'listening').catch((error) => Promise.reject(badAddress(error)));
  const chosen = (probe.address() as AddressInfo).port;
  await onceEmitted(probe.close(), 'close');
  return chosen;
}

function charterOf(settings: Settings, number: number, embedded: EmbeddedPostgres | undefined): Charter {
  const { tokens, adminTokens, decisionLog, hasConsole, root, certificate, workers, poolSize, signingKey } = settings;
  return {
    number,
    settings: {
      tokens,
      adminTokens,
      decisionLog,
      hasConsole,
      root,
      certificate,
      workers,
      poolSize: Math.floor(poolSize / workers),
    },
    signingKey: signingKey?.export({ type: 'pkcs8', format: 'pem' }).toString(),
    embedded: embedded && { connection: embedded.connection },
  };
}

class Primary {
  private readonly crew = new Crew();
  private readonly ending = new AbortController();
  private readonly port = once(() => portOf(this.settings));
  private open: () => void = () => undefined;
  /** The port opens once all the first workers are ready, so that the first connections are spread over them. */
  private readonly opened = new Promise<void>((resolve) => {
    this.open = resolve;
  });
  private hasStarted = false;
  private failure: RulewellError | undefined = undefined;

  constructor(
    private readonly settings: Settings,
    private readonly log: Logger,
    private readonly course: Course,
    private readonly write: (lines: string) => void,
    private readonly embedded: EmbeddedPostgres | undefined,
  ) {}

  async run(): Promise<void> {
    setMaxListeners(this.settings.workers + 1, this.ending.signal);
    const places = Array.from({ length: this.settings.workers }, (_, index) => this.keepFilled(index + 1));
    try {
      await Promise.race([this.course.stopped, onceEmitted(this.ending.signal, 'abort'), ...places]);
      if (this.failure) throw this.failure;
      this.course.onStopping?.();
    } finally {
      this.ending.abort();
      await Promise.all([...this.crew.all].map((child) => child.stop()));
    }
  }

  private fail(failure: RulewellError): void {
    this.failure ??= failure;
    this.ending.abort();
  }

  private callsOf(child: Child): PrimaryCalls {
    const { number } = child;
    const { crew, settings } = this;
    return {
      ...crew.calls,
      join: () => {
        child.stage = 'joined';
        return charterOf(settings, number, this.embedded);
      },
      ready: () => {
        child.stage = 'ready';
        if (crew.serving.length === settings.workers) this.open();
        return this.opened.then(this.port);
      },
      listening: (url) => {
        child.stage = 'listening';
        if (this.hasStarted || crew.at('listening').length < settings.workers) return;
        this.hasStarted = true;
        this.course.onListening(url);
      },
      leave: (last, failure) => {
        child.stage = 'left';
        child.readings = last;
        if (failure === undefined) return;
        // While others serve, such as through a change of password, it is better that they go on.
        if (this.hasStarted && crew.serving.length > 0)
          this.log.error({ worker: number, cause: failure.detail }, 'a worker cannot serve');
        else this.fail(new RulewellError(failure.error, failure.detail));
      },
    };
  }

  private async keepFilled(number: number): Promise<void> {
    const { crew, log } = this;
    const { signal } = this.ending;
    const stuckMs = this.settings.limits.queueSeconds * 1000 * STUCK_FACTOR;
    for (let pauseMs = 0; !signal.aborted; crew.totals.replacements.inc()) {
      const bornAt = performance.now();
      const child = new Child(number, (born) => this.callsOf(born), this.write, stuckMs);
      crew.all.add(child);
      log.info({ worker: number, pid: child.pid }, 'started a worker');
      const { cause, wasStuck } = await child.ended;
      crew.remove(child);
      if (wasStuck) log.error({ worker: number }, 'a worker did not answer, and was killed');
      if (!this.hasStarted && !ASKED_TO_END.includes(cause) && !signal.aborted)
        this.fail(new RulewellError('internal_error', `a worker ended while the service was starting: ${cause}`));
      if (signal.aborted) return;
      const isSteady = performance.now() - bornAt > STEADY_MS;
      pauseMs = isSteady ? FIRST_PAUSE_MS : Math.min(Math.max(pauseMs * 2, FIRST_PAUSE_MS), LONGEST_PAUSE_MS);
      log.error({ worker: number, cause, pause_ms: pauseMs }, 'a worker has ended, and will be replaced');
      await sleep(pauseMs, undefined, { signal }).catch(() => undefined);
    }
  }
}

/** `write` takes the lines of the workers' logs. */
export async function serveFromWorkers(
  settings: Settings,
  log: Logger,
  course: Course,
  write: (lines: string) => void,
): Promise<void> {
  if (!cluster.isPrimary)
    throw badSetting('RULEWELL_WORKERS', 'must be 1 under a process manager that runs a cluster of its own');
  const { database, dataFolder, poolSize } = settings;
  const embedded = database ? undefined : await EmbeddedPostgres.start(dataFolder, log, poolSize);
  try {
    await new Primary(settings, log, course, write, embedded).run();
  } finally {
    await embedded?.stop();
  }
}
