// The database as a thread sees it: by messages to the main thread, whose one pool holds every connection.
import { present } from '../common/errors.js';
import type { Database, Queries } from './database.js';

/** What a session or the decision log needs of it. */
export type Storage = Pick<Database, 'query' | 'transaction' | 'onConnectionLost'>;

export type StorageRequest =
  | { readonly step: 'begin' }
  | { readonly step: 'commit' | 'rollback'; readonly transaction: number }
  | { readonly step: 'query'; readonly transaction: number | undefined; readonly query: Parameters<Queries['query']> }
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
        return this.begin();
      case 'query': {
        const { transaction, query } = request;
        const queries = transaction === undefined ? this.database : present(this.transactions.get(transaction)).queries;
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

  private begin(): Promise<number> {
    const id = ++this.lastId;
    return new Promise((begun, failed) => {
      const ended: Promise<void> = this.database.transaction(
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

/** A thread's side. */
export class RemoteStorage implements Storage {
  private readonly lossListeners: (() => void)[] = [];

  constructor(private readonly ask: <Result>(request: StorageRequest) => Promise<Result>) {}

  onConnectionLost(listener: () => void): void {
    this.lossListeners.push(listener);
  }

  /** For when the main thread says that it has lost one. */
  noteLoss(): void {
    for (const listener of this.lossListeners) listener();
  }

  private async send<Row>(transaction: number | undefined, query: Parameters<Queries['query']>): Promise<Row[]> {
    const pages = [await this.ask<Page>({ step: 'query', transaction, query })];
    for (const { result } of pages)
      if (result !== undefined) pages.push(await this.ask<Page>({ step: 'more', result }));
    return pages.flatMap(({ rows }) => rows) as Row[];
  }

  query<Row>(...query: Parameters<Queries['query']>): Promise<Row[]> {
    return this.send(undefined, query);
  }

  async transaction<T>(work: (client: Queries) => Promise<T>): Promise<T> {
    const transaction = await this.ask<number>({ step: 'begin' });
    let result: T;
    try {
      result = await work({ query: (...query) => this.send(transaction, query) });
    } catch (error) {
      await this.ask({ step: 'rollback', transaction });
      throw error;
    }
    await this.ask({ step: 'commit', transaction });
    return result;
  }
}
