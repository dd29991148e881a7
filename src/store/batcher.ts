// Group commit: writes that arrive while others are on their way share the next round trip.

/** Planning a statement costs as much as many rows, so a second batch sets out only if the first takes this long. */
const PATIENCE_MS = 20;
const MOST_IN_FLIGHT = 2;
const MOST_ITEMS = 500;
const MOST_BYTES = 4 * 1024 * 1024;

interface Waiting<Item, Result> {
  readonly item: Item;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

export class Batcher<Item, Result> {
  private waiting: Waiting<Item, Result>[] = [];
  private inFlight = 0;
  /** Set while a batch is on its way and not yet late. */
  private patience: NodeJS.Timeout | undefined = undefined;
  private isScheduled = false;

  constructor(
    /** Gives one result for each item, in order. */
    private readonly send: (items: Item[]) => Promise<Result[]>,
    private readonly sizeOf: (item: Item) => number,
  ) {}

  add(item: Item): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ item, resolve, reject });
      this.schedule();
    });
  }

  /** Waits for the end of this turn of the event loop, which may bring more. */
  private schedule(): void {
    if (this.isScheduled || this.patience || this.inFlight >= MOST_IN_FLIGHT || this.waiting.length === 0) return;
    this.isScheduled = true;
    setImmediate(() => void this.flush());
  }

  private take(): Waiting<Item, Result>[] {
    let count = 0;
    let bytes = 0;
    for (const { item } of this.waiting) {
      bytes += this.sizeOf(item);
      if (++count === MOST_ITEMS || bytes > MOST_BYTES) break;
    }
    return this.waiting.splice(0, count);
  }

  private async flush(): Promise<void> {
    const batch = this.take();
    this.isScheduled = false;
    if (batch.length === 0) return;
    this.inFlight++;
    const stopWaiting = (): void => {
      clearTimeout(timer);
      if (this.patience === timer) this.patience = undefined;
      this.schedule();
    };
    const timer = setTimeout(stopWaiting, PATIENCE_MS);
    this.patience = timer;
    try {
      const results = await this.send(batch.map(({ item }) => item));
      for (const [index, { resolve }] of batch.entries()) resolve(results[index] as Result);
    } catch (error) {
      // Those behind would only wait out the same failure.
      for (const { reject } of [...batch, ...this.waiting.splice(0)]) reject(error);
    } finally {
      this.inFlight--;
      stopWaiting();
    }
  }
}
