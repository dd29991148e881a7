// Small pieces that every view uses.
import type { ComponentChildren, VNode } from 'preact';
import { useId, useState } from 'preact/hooks';
import { RulewellApiError } from '../../client/index.js';
import type { Diagnostic } from '../../common/diagnostics.js';
import type { Followed, Outcome } from '../calls.js';
import { abridged, shown } from '../typed.js';

export function DiagnosticNote({
  diagnostic,
  children,
}: {
  diagnostic: Diagnostic;
  children?: ComponentChildren;
}): VNode {
  const { severity, file, line, column, message, example } = diagnostic;
  return (
    <p class={`note ${severity}`}>
      <strong>
        {severity === 'error' ? 'Error' : 'Warning'} in {file}, line {line}, column {column}:
      </strong>{' '}
      {message} {example && !message.includes(shown(example)) && <code>{shown(example)}</code>} {children}
    </p>
  );
}

function Problem({ error }: { error: unknown }): VNode {
  const diagnostics = error instanceof RulewellApiError ? (error.body.diagnostics ?? []) : [];
  return (
    <div role="alert">
      <p class="note error">
        <strong>That did not work:</strong> {error instanceof Error ? error.message : String(error)}
      </p>
      <Paged items={diagnostics}>{(diagnostic) => <DiagnosticNote diagnostic={diagnostic} />}</Paged>
    </div>
  );
}

export function Shown<T>({ outcome, children }: { outcome: Outcome<T>; children(value: T): ComponentChildren }): VNode {
  if (outcome.state === 'failed') return <Problem error={outcome.error} />;
  if (outcome.state === 'done') return <>{children(outcome.value)}</>;
  return <p class="muted waiting">{outcome.state === 'waiting' && 'Working…'}</p>;
}

const PAGE = 200;

export function Paged<T>({ items, children }: { items: readonly T[]; children(item: T): ComponentChildren }): VNode {
  const [count, setCount] = useState(PAGE);
  return (
    <>
      {items.slice(0, count).map((item) => children(item))}
      {items.length > count && (
        <button type="button" onClick={() => setCount(count * 2)}>
          Show more of the {items.length - count} that are left
        </button>
      )}
    </>
  );
}

export function Form(props: { action: string; onSubmit(): void; children?: ComponentChildren }): VNode {
  const submit = (event: Event): void => {
    event.preventDefault();
    props.onSubmit();
  };
  return (
    <form onSubmit={submit}>
      {props.children}
      <button type="submit" class="primary">
        {props.action}
      </button>
    </form>
  );
}

interface FieldProps {
  readonly label: string;
  readonly hint?: string | undefined;
  readonly value: string;
  readonly type?: 'text' | 'password' | 'date' | 'search' | 'lines';
  readonly placeholder?: string | undefined;
  /** Makes it a choice among these, as value and label. */
  readonly options?: readonly (readonly [string, string])[] | undefined;
  onInput(text: string): void;
}

export function TextField({ label, hint, value, type = 'text', placeholder, options, onInput }: FieldProps): VNode {
  const id = useId();
  const shared = {
    id,
    value,
    'aria-describedby': hint ? `${id}-hint` : undefined,
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) => onInput(currentTarget.value),
  };
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {options ? (
        <select {...shared}>
          {options.map(([option, text]) => (
            <option key={option} value={option}>
              {text}
            </option>
          ))}
        </select>
      ) : type === 'lines' ? (
        <textarea {...shared} rows={4} placeholder={placeholder} spellcheck={false} />
      ) : (
        <input {...shared} type={type as 'text'} placeholder={placeholder} autocomplete="off" />
      )}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

export function Pairs({ record }: { record: object }): VNode {
  return (
    <dl>
      {Object.entries(record).map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd title={typeof value === 'number' ? String(value) : undefined}>{abridged(value)}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Warnings({ warnings = [] }: { warnings: readonly string[] | undefined }): VNode {
  return <Paged items={warnings}>{(warning) => <p class="note warning">{warning}</p>}</Paged>;
}

/** Its contents are made only once it is opened. */
export function Detail({ summary, children }: { summary: string; children(): ComponentChildren }): VNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>{summary}</summary>
      {isOpen && children()}
    </details>
  );
}

export function Button(props: { onClick(): void; disabled?: boolean; children: ComponentChildren }): VNode {
  return <button type="button" {...props} />;
}

/** Shows the last that came, and says so while a newer is on its way. */
export function Latest<T>({ of, children }: { of: Followed<T>; children(value: T): ComponentChildren }): VNode {
  return (
    <div class={of.isCurrent ? '' : 'outdated'} aria-busy={!of.isCurrent}>
      {!of.isCurrent && of.outcome.state !== 'waiting' && <p class="muted">From before your last edit:</p>}
      <Shown outcome={of.outcome}>{children}</Shown>
    </div>
  );
}
