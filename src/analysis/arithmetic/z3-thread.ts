// The thread that holds Z3. It answers each script as text.
import { type MessagePort, workerData } from 'node:worker_threads';
import { messageOf } from '../../common/errors.js';

export interface Z3Link {
  readonly port: MessagePort;
  /** Raised after each answer, since the asking thread is blocked and hears no event. */
  readonly signal: Int32Array;
}

export type Z3Answer = { readonly text: string } | { readonly failure: string };

async function started(): Promise<(script: string) => string> {
  const { Z3, em } = await (await import('z3-solver')).init();
  const context = Z3.mk_context(Z3.mk_config());
  return (script) => {
    // Passed as a string it would go on the stack, which a long one overflows.
    const pointer = em._malloc(script.length + 1);
    em.HEAPU8.set(Buffer.from(`${script}\0`, 'latin1'), pointer);
    const text = em.ccall('Z3_eval_smtlib2_string', 'string', ['number', 'number'], [context, pointer]);
    em._free(pointer);
    return text;
  };
}

const { port, signal } = workerData as Z3Link;
let z3: ReturnType<typeof started> | undefined;

port.on('message', async (script: string) => {
  z3 ??= started();
  const answer: Z3Answer = await z3
    .then((run) => ({ text: run(script) }))
    .catch((error) => ({ failure: messageOf(error) }));
  port.postMessage(answer);
  Atomics.store(signal, 0, 1);
  Atomics.notify(signal, 0);
});
