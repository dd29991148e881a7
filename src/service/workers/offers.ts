// Closes the connections that Node's cluster would leave open with nobody to answer them.
//
// The primary accepts a connection and offers it to a worker. Node forgets it if that worker dies without a word, or
// declines it when every other has closed its server too. Only the cluster's own messages tell of either.
import type { ChildProcess } from 'node:child_process';

interface Note {
  readonly act?: string;
  readonly seq?: number;
  readonly ack?: number;
  readonly accepted?: boolean;
}

interface Connection {
  close(): void;
}

const accepting = new Set<ChildProcess>();

export function closeForgottenOffers(worker: ChildProcess): void {
  const offers = new Map<number | undefined, Connection>();
  worker.send = new Proxy(worker.send, {
    apply(send, self, args: [Note, Connection]): unknown {
      if (args[0].act === 'newconn') offers.set(args[0].seq, args[1]);
      return Reflect.apply(send, self, args);
    },
  });
  worker.on('internalMessage', ({ act, ack, accepted }: Note) => {
    if (act === 'queryServer') accepting.add(worker);
    if (act === 'close') accepting.delete(worker);
    if (!accepted && accepting.size === 0) offers.get(ack)?.close();
    offers.delete(ack);
  });
  worker.once('close', () => {
    accepting.delete(worker);
    for (const connection of offers.values()) connection.close();
  });
}
