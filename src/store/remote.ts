// The database as a thread sees it: by messages to the main thread, whose one pool holds every connection.
import { present } from '../common/errors.js';
import { ALL_BUCKETS } from './buckets.js';
import type { Home, Queries, Storage } from './database.js';

interface Route {
  readonly bucket?: number | undefined;
  readonly transaction?: number;
}

export type StorageRequest =
  | { readonly step: 'begin'; readonly bucket: number | undefined }
  | { readonly step: 'commit' | 'rollback'; readonly transaction: number }
  | ({ readonly step: 'query'; readonly query: Parameters<Queries['query']> } & Route)
  | { readonly step: 'more'; readonly result: number };

/** Copying rows to a thread holds the event loop, so a large result goes in pages. */
interface Page {
  readonly rows: object[];
  /** Its number, if more of it is left. */
  readonly result: number | undefined;
}

const PAGE_CHARACTERS = 4 * 1024 * 1024;

interface OpenTransaction {
  readonly queries: Queries;
  finish(isCommit: boolean): Promise<void>;
}

const ROLLED_BACK = new Error('the thread rolled its transaction back');

/** The main thread's side, for one thread. */
export class StorageServer {
  private readonly transactions = new Map<number, OpenTransaction>();
  private readonly results = new Map<number, object[]>();
  private lastId = 0;
  private isClosed = false;

  constructor(private readonly database: Storage) {}

  async answer(request: StorageRequest): Promise<unknown> {
    switch (request.step) {
      case 'begin':
        return this.begin(this.homeOf(request.bucket));
      case 'query': {
        const { bucket, transaction, query } = request;
        const queries =
          transaction === undefined ? this.homeOf(bucket) : present(this.transactions.get(transaction)).queries;
        return this.pageOf(await queries.query<object>(...query), ++this.lastId);
      }
      case 'more':
        return this.pageOf(present(this.results.get(request.result)), request.result);
      default:
        return this.finish(request.transaction, request.step === 'commit');
    }
  }

  /** For when the thread has ended. */
  close(): void {
    this.isClosed = true;
    for (const id of this.transactions.keys()) void this.finish(id, false);
  }

  private homeOf(bucket: number | undefined): Home {
    return bucket === undefined ? this.database : this.database.homeOf(bucket);
  }

  private pageOf(rows: object[], id: number): Page {
    let characters = 0;
    const end = rows.findIndex((row) => {
      const isFull = characters > PAGE_CHARACTERS;
      for (const value of Object.values(row)) characters += typeof value === 'string' ? value.length : 8;
      return isFull;
    });
    if (end < 0) this.results.delete(id);
    else this.results.set(id, rows.splice(end));
    return { rows, result: end < 0 ? undefined : id };
  }

  private begin(home: Home): Promise<number> {
    const id = ++this.lastId;
    return new Promise((begun, failed) => {
      const ended: Promise<void> = home.transaction(
        (queries) =>
          new Promise<void>((commit, rollBack) => {
            const finish = (isCommit: boolean): Promise<void> => {
              if (isCommit) commit();
              else rollBack(ROLLED_BACK);
              return isCommit ? ended : ended.catch(() => undefined);
            };
            this.transactions.set(id, { queries, finish });
            if (this.isClosed) rollBack(ROLLED_BACK);
            begun(id);
          }),
      );
      ended.catch(failed);
    });
  }

  private finish(id: number, isCommit: boolean): Promise<void> {
    const { finish } = present(this.transactions.get(id));
    this.transactions.delete(id);
    return finish(isCommit);
  }
}

type Ask = <Result>(request: StorageRequest) => Promise<Result>;

class RemoteHome implements Home {
  constructor(
    private readonly ask: Ask,
    private readonly bucket?: number,
  ) {}

  private async send<Row>(route: Route, query: Parameters<Queries['query']>): Promise<Row[]> {
    const pages = [await this.ask<Page>({ step: 'query', ...route, query })];
    for (const { result } of pages)
      if (result !== undefined) pages.push(await this.ask<Page>({ step: 'more', result }));
    return pages.flatMap(({ rows }) => rows) as Row[];
  }

  query<Row>(...query: Parameters<Queries['query']>): Promise<Row[]> {
    return this.send({ bucket: this.bucket }, query);
  }

  async transaction<T>(work: (client: Queries) => Promise<T>): Promise<T> {
    const transaction = await this.ask<number>({ step: 'begin', bucket: this.bucket });
    let result: T;
    try {
      result = await work({ query: (...query) => this.send({ transaction }, query) });
    } catch (error) {
      await this.ask({ step: 'rollback', transaction });
      throw error;
    }
    await this.ask({ step: 'commit', transaction });
    return result;
  }
}

/** A thread's side. It does not know where buckets are, so it treats each as a node of its own, which is right anywhere. */
export class RemoteStorage extends RemoteHome implements Storage {
  readonly isDistributed = true;
  private readonly homes: readonly Home[];
  private readonly lossListeners: (() => void)[] = [];

  constructor(ask: Ask) {
    super(ask);
    this.homes = ALL_BUCKETS.map((bucket) => new RemoteHome(ask, bucket));
  }

  homeOf(bucket: number): Home {
    return present(this.homes[bucket]);
  }

  onConnectionLost(listener: () => void): void {
    this.lossListeners.push(listener);
  }

  /** For when the main thread says that it has lost one. */
  noteLoss(): void {
    for (const listener of this.lossListeners) listener();
  }
}
