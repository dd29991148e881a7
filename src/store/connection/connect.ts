// Opens a connection, and tells a refusal that will last from a server that is away.
import type { TLSSocket } from 'node:tls';
import pg from 'pg';
import { messageOf, systemCode } from '../../common/errors.js';
import { afterSilence, Silence } from './patience.js';
import type { Target } from './tls.js';

/** A wrong password, role or database, or a failed handshake. */
const LASTING_CODE = /^(28|3D|42501|ERR_SSL_|ERR_TLS_)/;
/** `pg` gives these no code, and PgBouncer gives one code to everything. */
const LASTING_MESSAGE =
  /^SASL: |does not support SSL|authentication failed|no such (user|database)|SSL required|login rejected|unsupported startup parameter|not allowed$/i;
const NO_TLS = /does not support SSL/;
const KEEP_ALIVE_MS = 10_000;
/** Once it has logged in, the attempt has a backend, which would outlive a closed socket. */
const LOGGED_IN_PATIENCE = 20;

export class ConnectFailure extends Error {
  constructor(
    message: string,
    /** Whether waiting will not mend it. */
    readonly isLasting: boolean,
  ) {
    super(message);
  }
}

async function attempt(
  way: pg.ClientConfig,
  waitMs: number,
  stopping: AbortSignal,
): Promise<pg.Client | ConnectFailure> {
  const client = new pg.Client({
    application_name: 'rulewell',
    keepAlive: true,
    keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
    ...way,
  });
  const { connection } = client;
  const giveUp = (): void => void connection.stream.destroy(new Silence());
  let stopWaiting = afterSilence(waitMs, giveUp);
  connection.once('authenticationOk', () => {
    stopWaiting();
    stopWaiting = afterSilence(waitMs * LOGGED_IN_PATIENCE, giveUp);
  });
  stopping.addEventListener('abort', giveUp);
  // Without a listener, an error would end the process.
  client.on('error', () => undefined);
  try {
    await client.connect();
    return client;
  } catch (error) {
    connection.stream.destroy();
    if (error instanceof Silence) throw error;
    const message = messageOf(error);
    // Node also notes a doubt about a certificate that it was told to accept.
    if (String((connection.stream as TLSSocket).authorizationError) === (systemCode(error) ?? message))
      return new ConnectFailure(`its certificate was not accepted: ${message}`, true);
    if (/client password must be/.test(message))
      return new ConnectFailure('it asks for a password, and none is set', true);
    return new ConnectFailure(message, LASTING_CODE.test(systemCode(error) ?? '') || LASTING_MESSAGE.test(message));
  } finally {
    stopWaiting();
    stopping.removeEventListener('abort', giveUp);
  }
}

export async function connect({ ways }: Target, waitMs: number, stopping: AbortSignal): Promise<pg.Client> {
  const failures: ConnectFailure[] = [];
  for (const way of ways) {
    const outcome = await attempt(way, waitMs, stopping);
    if (!(outcome instanceof ConnectFailure)) return outcome;
    if (ways.length === 1 || !NO_TLS.test(outcome.message)) failures.push(outcome);
  }
  const messages = new Set(failures.map(({ message }) => message.trim()));
  throw new ConnectFailure(
    [...messages].join('; then '),
    failures.every(({ isLasting }) => isLasting),
  );
}
