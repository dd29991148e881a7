// Who is signed in, and what they may do.
import type { RulewellClient } from '../client/index.js';
import type { CallerReply, Right } from '../wire/access.js';

export interface Account {
  readonly client: RulewellClient;
  readonly caller: CallerReply;
  /** For the calls that ask a language model. With an empty key, the service uses its own. */
  withModelKey(key: string): RulewellClient;
}

/** Whether it has every one of these rights. */
export function may({ caller: { can } }: Account, ...rights: readonly Right[]): boolean {
  return can.includes('admin') || rights.every((right) => can.includes(right));
}
