// The console's entry: asks for the token, and then shows the rest.
import { render, type VNode } from 'preact';
import { useState } from 'preact/hooks';
import { AccessError, RulewellClient } from '../client/index.js';
import type { Account } from './account.js';
import { SERVICE_URL, useLoaded } from './calls.js';
import { Form, Shown, TextField } from './parts/common.js';
import { Shell } from './shell.js';

/** Kept for this tab only. */
const TOKEN_KEY = 'rulewell-token';

async function accountOf(token: string, signal: AbortSignal): Promise<Account | undefined> {
  if (token === '') return undefined;
  const withModelKey = (key: string): RulewellClient =>
    new RulewellClient({ url: SERVICE_URL, token, retries: 1, rateWaitMs: 5000, modelKey: key.trim() || undefined });
  const client = withModelKey('');
  try {
    const caller = await client.getCaller({ signal });
    sessionStorage.setItem(TOKEN_KEY, token);
    return { client, caller, withModelKey };
  } catch (error) {
    throw error instanceof AccessError ? new Error('the service does not accept this token') : error;
  }
}

function Console(): VNode {
  const [given, setGiven] = useState({ token: sessionStorage.getItem(TOKEN_KEY) ?? '' });
  const [typed, setTyped] = useState('');
  const account = useLoaded((signal) => accountOf(given.token, signal), given);
  const signOut = (): void => {
    sessionStorage.removeItem(TOKEN_KEY);
    setTyped('');
    setGiven({ token: '' });
  };
  if (account.state === 'done' && account.value) return <Shell account={account.value} onSignOut={signOut} />;
  return (
    <main class="sign-in">
      <h1>Rulewell</h1>
      <Form action="Open the console" onSubmit={() => setGiven({ token: typed.trim() })}>
        <TextField
          label="API token"
          type="password"
          hint="On your own machine, the token in .rulewell/admin-token may do everything. It is kept for this tab only."
          value={typed}
          onInput={setTyped}
        />
      </Form>
      <Shown outcome={account}>{() => null}</Shown>
    </main>
  );
}

render(<Console />, document.body);
