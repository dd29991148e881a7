// The console's entry: asks for the token, and then shows the rest.
import { render, type VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { AccessError, RulewellClient } from '../client/index.js';
import { SERVICE_URL, useCall } from './calls.js';
import { Form, Shown, TextField } from './parts/common.js';
import { Shell } from './shell.js';

/** Kept for this tab only. */
const TOKEN_KEY = 'rulewell-token';

const clientFor = (token: string): RulewellClient =>
  new RulewellClient({ url: SERVICE_URL, token, retries: 1, rateWaitMs: 5000 });

function SignIn({ onToken }: { onToken(token: string): void }): VNode {
  const [token, setToken] = useState('');
  const [outcome, call] = useCall<undefined>();
  const tryToken = async (): Promise<undefined> => {
    try {
      await clientFor(token.trim()).expression({ expression: '1' });
    } catch (error) {
      throw error instanceof AccessError ? new Error('the service does not accept this token') : error;
    }
    onToken(token.trim());
  };
  return (
    <main class="sign-in">
      <h1>Rulewell</h1>
      <Form action="Open the console" onSubmit={() => call(tryToken)}>
        <TextField
          label="API token"
          type="password"
          hint="A token that the service made is in .rulewell/token. It is kept for this tab only."
          value={token}
          onInput={setToken}
        />
      </Form>
      <Shown outcome={outcome}>{() => null}</Shown>
    </main>
  );
}

function Console(): VNode {
  const [token, setToken] = useState(sessionStorage.getItem(TOKEN_KEY) ?? '');
  const client = useMemo(() => clientFor(token), [token]);
  const keep = (given: string): void => {
    sessionStorage.setItem(TOKEN_KEY, given);
    setToken(given);
  };
  return token === '' ? <SignIn onToken={keep} /> : <Shell client={client} onSignOut={() => keep('')} />;
}

render(<Console />, document.body);
