// A request as a curl command, without the token.
import type { VNode } from 'preact';
import { shellWord } from '../../common/text.js';
import { SERVICE_URL, useCall } from '../calls.js';
import { Shown } from './common.js';

export function Curl({ path, body }: { path: string; body: object }): VNode {
  const [copied, call] = useCall<void>();
  const auth = '-H "Authorization: Bearer $RULEWELL_API_TOKEN"';
  const command = `curl ${shellWord(SERVICE_URL + path)} ${auth} -d ${shellWord(JSON.stringify(body))}`;
  const copy = async (): Promise<void> => {
    if (!isSecureContext) throw new Error('the browser lets only an https page copy; select the command instead');
    await navigator.clipboard.writeText(command);
  };
  return (
    <details>
      <summary>This request as curl</summary>
      <pre>{command}</pre>
      <button type="button" onClick={() => call(copy)}>
        Copy
      </button>{' '}
      <Shown outcome={copied}>{() => <span role="status">Copied.</span>}</Shown>
    </details>
  );
}
