// The rules that fired, in order.
import type { VNode } from 'preact';
import type { Decision } from '../../client/index.js';
import type { Fact } from '../../wire/evaluate.js';
import { Paged, Pairs } from '../parts/common.js';

type Firing = Extract<Decision['trace'], unknown[]>[number];

function FactLines({ verb, facts = [] }: { verb: string; facts: readonly Fact[] | undefined }): VNode {
  return (
    <Paged items={facts}>
      {({ template, data }) => (
        <div class="fact">
          {verb} <strong>{template}</strong> <Pairs record={data} />
        </div>
      )}
    </Paged>
  );
}

export function Firings({ firings }: { firings: readonly Firing[] }): VNode {
  if (firings.length === 0) return <p>No rule fired.</p>;
  return (
    <ol>
      <Paged items={firings}>
        {({ rule, action, reason, standing, matched, behind, aggregates, asserted, retracted }) => (
          <li>
            <div class="line">
              <span>
                <strong>{rule}</strong>
                {standing && ' (fired earlier, and still holds)'}
                {reason && `: ${reason}`}
              </span>
              {action && <span class="mark">{action}</span>}
            </div>
            <FactLines verb="matched" facts={matched} />
            <FactLines verb="counted" facts={behind} />
            {aggregates && (
              <div class="fact">
                found <Pairs record={aggregates} />
              </div>
            )}
            <FactLines verb="asserted" facts={asserted} />
            <FactLines verb="retracted" facts={retracted} />
          </li>
        )}
      </Paged>
    </ol>
  );
}
