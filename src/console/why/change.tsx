// What stands between a request and another answer.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Decision, EvaluateRequest } from '../../client/index.js';
import type { Diagnosis, Explained } from '../../wire/analysis.js';
import { useCall } from '../calls.js';
import { Form, Paged, Shown, TextField, Warnings } from '../parts/common.js';
import type { Declared, Subject } from '../subject.js';
import { jsonOf, shown } from '../typed.js';

export function Obstacles({
  diagnosis: { diagnosis, blockers, changes, exact, warnings },
}: {
  diagnosis: Diagnosis;
}): VNode {
  return (
    <div class="obstacles">
      <p>{diagnosis}</p>
      <Warnings warnings={warnings} />
      <Paged items={changes ?? []}>
        {({ input, from, to }) => (
          <p class="line good">
            <span>
              Change <strong>{input}</strong> from {shown(from)} to <strong>{shown(to)}</strong>
            </span>
          </p>
        )}
      </Paged>
      <Paged items={blockers}>
        {({ id, text }) => (
          <p class="fact">
            <strong>{id}:</strong> {text}
          </p>
        )}
      </Paged>
      {!exact && changes !== null && (
        <p class="muted">The search was not exhaustive, so there may be a smaller change.</p>
      )}
    </div>
  );
}

interface Props {
  readonly subject: Subject;
  readonly request: EvaluateRequest;
  readonly reply: Decision;
  readonly items: readonly Explained[];
}

/** A guess at another decision, from the words of the ruleset. */
function otherDecision({ subject: { schema }, reply, items }: Props): string {
  const quoted = items
    .filter(({ id }) => id.split('/')[0] === schema.decision)
    .flatMap(({ rule_text }) => /is "([^"]*)"(?:$| when each)/.exec(rule_text)?.[1] ?? []);
  const known =
    schema.kind === 'rules'
      ? ['allow', 'deny']
      : [...quoted, ...(reply.decision === 'eligible' ? ['not_eligible'] : [])];
  return known.find((decision) => decision !== reply.decision) ?? '';
}

export function Change(props: Props): VNode {
  const { client, ruleset, schema } = props.subject;
  const outputs = schema.kind === 'rules' || schema.decision ? [] : (schema.outputs as unknown as Declared[]);
  const [output, setOutput] = useState(outputs[0]);
  const [wanted, setWanted] = useState(() => otherDecision(props));
  const [outcome, call] = useCall<Diagnosis>();
  const diagnose = (): void =>
    call((signal) => {
      const { facts, inputs } = props.request;
      const expected = output ? { [output.name]: jsonOf(output, wanted) } : wanted;
      return client.diagnose({ ruleset, facts, inputs, expected }, { signal });
    });
  return (
    <section>
      <h2>What would change the answer</h2>
      <div class="inline">
        <Form action="Find out" onSubmit={diagnose}>
          {output && (
            <TextField
              label="Output"
              options={outputs.map(({ name }) => [name, name])}
              value={output.name}
              onInput={(picked) => setOutput(outputs.find(({ name }) => name === picked))}
            />
          )}
          <TextField label="The answer that you want" value={wanted} onInput={setWanted} />
        </Form>
      </div>
      <div aria-live="polite">
        <Shown outcome={outcome}>{(diagnosis) => <Obstacles diagnosis={diagnosis} />}</Shown>
      </div>
    </section>
  );
}
