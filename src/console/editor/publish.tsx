// Publishes the draft, unless someone has replaced the version that it was begun from.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { RulewellApiError, type RulewellClient } from '../../client/index.js';
import { useCall } from '../calls.js';
import { Form, Shown, TextField } from '../parts/common.js';
import { counted } from '../typed.js';
import type { Draft } from './drafts.js';

interface Props {
  readonly client: RulewellClient;
  readonly ruleset: string;
  readonly isOnDisk: boolean;
  readonly draft: Draft;
  readonly failingTests: number;
  onPublished(name: string): void;
  onConflict(): void;
}

export function Publish({ client, ruleset, isOnDisk, draft, failingTests, onPublished, onConflict }: Props): VNode {
  const [newName, setNewName] = useState('');
  const [label, setLabel] = useState('');
  const [isForced, setForced] = useState(false);
  const [outcome, call] = useCall<void>();
  const publish = async (): Promise<void> => {
    const [name, replaces] = isOnDisk ? [newName.trim(), null] : [ruleset, draft.base];
    if (name === '') throw new Error('give it a new name');
    try {
      await client.publish({
        name,
        replaces,
        files: draft.files,
        force: isForced && failingTests > 0,
        ...(label && { label }),
      });
    } catch (error) {
      if (!(error instanceof RulewellApiError)) throw error;
      if (error.code === 'conflict') onConflict();
      throw error.code === 'tests_failed' ? new Error(error.message.replace(/; "force".*/, '')) : error;
    }
    onPublished(name);
  };
  return (
    <section>
      <h2>Publish</h2>
      <Form action="Publish" onSubmit={() => outcome.state === 'waiting' || call(publish)}>
        {isOnDisk && (
          <TextField
            label="New name"
            hint="This ruleset is on the server's disk, which the console cannot change. Backends must call the new name."
            value={newName}
            onInput={setNewName}
          />
        )}
        <TextField label="Label" placeholder="What changed, and why" value={label} onInput={setLabel} />
        {failingTests > 0 && (
          <label>
            <input
              type="checkbox"
              checked={isForced}
              onChange={({ currentTarget }) => setForced(currentTarget.checked)}
            />{' '}
            Publish with {counted(failingTests, 'failing test')}
          </label>
        )}
      </Form>
      <Shown outcome={outcome}>{() => null}</Shown>
    </section>
  );
}
