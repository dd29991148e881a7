// What a session holds, with ways to add and remove facts.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { SessionReply } from '../../wire/memory.js';
import { useCall } from '../calls.js';
import { Form, Paged, Pairs, Shown, TextField, Warnings } from '../parts/common.js';
import { type Draft, FactFields } from '../parts/fields.js';
import type { Subject, Template } from '../subject.js';
import { idOf, recordOf } from '../typed.js';

interface Opened {
  readonly session: SessionReply;
  readonly templates: readonly Template[];
}

function AddFact({
  templates,
  first,
  onAdd,
}: Pick<Opened, 'templates'> & { first: Template; onAdd(draft: Draft): void }): VNode {
  const [draft, setDraft] = useState<Draft>({ template: first, texts: new Map() });
  return (
    <section>
      <h2>Add a fact</h2>
      <Form action="Assert" onSubmit={() => onAdd(draft)}>
        <FactFields templates={templates} draft={draft} onChange={setDraft} />
      </Form>
    </section>
  );
}

function Contents({
  session,
  onRetract,
}: {
  session: SessionReply;
  onRetract(fact: SessionReply['facts'][number]): void;
}): VNode {
  const { session_id, ruleset, ruleset_version, expires_at, facts, inputs } = session;
  const expires = expires_at ? new Date(expires_at).toLocaleString() : 'never';
  return (
    <section>
      <h2>Session {session_id}</h2>
      <p class="muted">
        Uses {ruleset}, version {ruleset_version.slice(0, 8)}. If left idle, it ends: {expires}.
      </p>
      <Pairs record={inputs} />
      {facts.length + Object.keys(inputs).length === 0 && <p>It holds nothing.</p>}
      <Paged items={facts}>
        {(fact) => (
          <div class="line">
            <span>
              <strong>{fact.template}</strong> <Pairs record={fact.data} />
            </span>
            <button type="button" onClick={() => onRetract(fact)}>
              Retract
            </button>
          </div>
        )}
      </Paged>
    </section>
  );
}

export function Session({ subject: { client } }: { subject: Subject }): VNode {
  const [id, setId] = useState('');
  const [opened, setOpened] = useState<Opened>();
  const [outcome, call] = useCall<{ said: string; warnings?: string[] | undefined }>();
  const open = async (sessionId: string): Promise<void> => {
    const [session, { items }] = await Promise.all([client.getSession(sessionId), client.listTemplates(sessionId)]);
    setOpened({ session, templates: items as unknown as Template[] });
  };
  const look = (): void =>
    call(async () => {
      setOpened(undefined);
      await open(idOf(id));
      return { said: '' };
    });
  const session_id = opened?.session.session_id ?? '';
  const add = ({ template, texts }: Draft): void =>
    call(async () => {
      const { warnings } = await client.assertFact({
        session_id,
        template: template.name,
        data: recordOf(template.slots, texts),
      });
      await open(session_id);
      return { said: 'Asserted. What it matches fires at the next decision.', warnings };
    });
  const retract = ({ template, data }: SessionReply['facts'][number]): void =>
    call(async () => {
      const { retracted_count } = await client.retract({ session_id, template, filter: data });
      await open(session_id);
      return { said: `Retracted ${retracted_count}.` };
    });
  const first = opened?.templates[0];
  return (
    <div class="columns">
      <div>
        <section>
          <Form action="Open" onSubmit={look}>
            <TextField
              label="Session id"
              hint="Deciding with a session starts one. In quotes, it is read as JSON."
              value={id}
              onInput={setId}
            />
          </Form>
        </section>
        {opened && first && <AddFact key={session_id} templates={opened.templates} first={first} onAdd={add} />}
      </div>
      <div aria-live="polite">
        {opened && <Contents session={opened.session} onRetract={retract} />}
        <Shown outcome={outcome}>
          {({ said, warnings }) => (
            <>
              <p role="status">{said}</p>
              <Warnings warnings={warnings} />
            </>
          )}
        </Shown>
      </div>
    </div>
  );
}
