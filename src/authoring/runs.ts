// The calls of generate that this process is working on. Each keeps its progress in its project, for any replica to show.
import { RulewellError } from '../common/errors.js';
import { type Limits, limitExceeded } from '../common/limits.js';
import type { Queries } from '../store/database.js';
import { appendEntry, type Entry, rewriteEntry } from '../store/projects.js';
import type { Generated, Progress } from '../wire/authoring.js';
import { type Drafting, generate } from './drafting.js';
import type { Brief } from './prompts.js';
import { noUsage } from './provider.js';

const HEARTBEAT_SECONDS = 10;
const DEAD_SECONDS = 6 * HEARTBEAT_SECONDS;

/** One that has gone silent was in a process that crashed. */
export function progressOf({ id, content, silentSeconds }: Entry): Progress {
  const progress = { ...(content as Progress), id: String(id) };
  const isRunning = progress.state === 'drafting' || progress.state === 'judging';
  return isRunning && silentSeconds > DEAD_SECONDS ? { ...progress, state: 'interrupted' } : progress;
}

export class DraftRuns {
  private readonly running = new Set<Promise<unknown>>();
  private readonly stopping = new AbortController();

  constructor(
    private readonly database: Queries,
    private readonly limits: Limits,
    /** For a failure that is not one of ours. */
    private readonly report: (error: unknown) => void,
  ) {}

  get stopped(): AbortSignal {
    return this.stopping.signal;
  }

  /** It goes on whether or not anyone waits for `done`. */
  async start(
    project: string,
    brief: Brief,
    parts: Pick<Drafting, 'provider' | 'appraise' | 'earlier'>,
  ): Promise<{ progress: Progress; done: Promise<Generated> }> {
    const { database, limits, running } = this;
    if (running.size >= limits.pendingJobs) throw limitExceeded(limits, 'pendingJobs', 'unavailable');
    const usage = noUsage();
    let progress: Omit<Progress, 'id'> = { state: 'drafting', round: 1, usage };
    const id = await appendEntry(database, project, 'run', progress);
    // In order, so that a heartbeat cannot land after the end. Drafting need not stop for a note that was lost.
    let noted: Promise<unknown> = Promise.resolve();
    const note = (change: Partial<Progress> = {}): Promise<unknown> => {
      progress = { ...progress, ...change };
      noted = noted.then(() => rewriteEntry(database, id, progress)).catch(() => undefined);
      return noted;
    };
    const heartbeat = setInterval(note, HEARTBEAT_SECONDS * 1000);
    const work = async (): Promise<Generated> => {
      try {
        const generated = await generate(brief, {
          ...parts,
          rounds: limits.draftRounds,
          usage,
          onStep: (state, round) => note({ state, round }),
          onBetter: async (report) => note({ draft: await appendEntry(database, project, 'draft', report) }),
        });
        await note({ state: 'done' });
        return generated;
      } catch (error) {
        if (!(error instanceof RulewellError)) this.report(error);
        const failure =
          error instanceof RulewellError
            ? error
            : new RulewellError('internal_error', 'something went wrong on our side; the log has it');
        await note({ state: this.stopped.aborted ? 'interrupted' : 'failed', error: failure.toJSON() });
        throw failure;
      } finally {
        clearInterval(heartbeat);
      }
    };
    const done = work();
    const ended: Promise<unknown> = done.catch(() => undefined).then(() => running.delete(ended));
    running.add(ended);
    return { progress: { ...progress, id: String(id) }, done };
  }

  /** Each keeps the drafts that it has finished. */
  async stop(): Promise<void> {
    this.stopping.abort(
      new RulewellError(
        'unavailable',
        'the service stopped while it was drafting; the drafts that were finished are kept',
      ),
    );
    await Promise.all(this.running);
  }
}
