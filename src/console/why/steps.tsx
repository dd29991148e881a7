// How each value of a model came about: the row, case or path that was taken, and the criteria that were met.
import type { VNode } from 'preact';
import type { Explained } from '../../wire/analysis.js';
import { Paged } from '../parts/common.js';
import { Item } from '../parts/item.js';
import { childrenOf } from '../subject.js';
import { type ScoreStep, Scores } from './scores.js';

export interface Step extends Partial<Omit<ScoreStep, 'value'>> {
  readonly text: string;
  readonly value?: unknown;
  readonly taken?: readonly string[];
  readonly groups?: Readonly<Record<string, keyof typeof STATUSES>>;
  readonly criteria?: readonly { id: string; group: string; status: keyof typeof STATUSES }[];
}

export type Trace = Readonly<Record<string, Step>>;

const STATUSES = {
  satisfied: ['good', 'met'],
  not_satisfied: ['bad', 'not met'],
  pending: ['open', 'not known'],
} as const;
const MOST_SHOWN = 15;
const NEIGHBOURS = 3;

/** Of a long list, those that were taken and their neighbours. */
function around(branches: readonly Explained[], taken: ReadonlySet<string>): readonly Explained[] {
  if (branches.length <= MOST_SHOWN) return branches;
  const isNear = (index: number): boolean =>
    branches.slice(Math.max(index - NEIGHBOURS, 0), index + NEIGHBOURS + 1).some(({ id }) => taken.has(id));
  return branches.filter((_, index) => isNear(index));
}

interface Props {
  readonly parent: string;
  readonly step: Step;
  readonly children: ReadonlyMap<string | null, readonly Explained[]>;
}

function Branches({ parent, step, children }: Props): VNode {
  const taken = new Set(step.taken);
  return (
    <Paged items={around(children.get(parent) ?? [], taken)}>
      {(item) => (
        <Item item={item} mark={taken.has(item.id) ? ['good', item.kind === 'row' ? 'matched' : 'taken'] : undefined}>
          {taken.has(item.id) && (
            <Branches parent={item.id} step={step}>
              {children}
            </Branches>
          )}
        </Item>
      )}
    </Paged>
  );
}

function Criteria({ parent, step: { groups = {}, criteria = [] }, children }: Props): VNode {
  const items = new Map(children.get(parent)?.map((item) => [item.id, item]));
  return (
    <Paged items={Object.entries(groups)}>
      {([group, status]) => {
        const members = criteria.filter((criterion) => criterion.group === group);
        const lines = members.map(({ id, status }) => {
          const item = items.get(id);
          return item && <Item key={id} item={item} mark={STATUSES[status]} />;
        });
        if (members.length === 1) return lines;
        return (
          <div class="item">
            <div class={`line ${STATUSES[status][0]}`}>
              <span>
                <strong>{group}:</strong> any one of these
              </span>
              <span class="mark">{STATUSES[status][1]}</span>
            </div>
            {lines}
          </div>
        );
      }}
    </Paged>
  );
}

export function Steps({ trace, items }: { trace: Trace; items: readonly Explained[] }): VNode {
  const children = childrenOf(items);
  const steps = Object.entries(trace);
  const scores = new Map(steps.filter((entry): entry is [string, Step & ScoreStep] => entry[1].parts !== undefined));
  return (
    <>
      <Scores scores={scores} />
      <Paged
        items={steps
          .filter(([name]) => !scores.has(name))
          .toSorted(([, a], [, b]) => Number(!a.taken) - Number(!b.taken))}
      >
        {([name, step]) => {
          const Parts = step.criteria ? Criteria : Branches;
          return (
            <div class="step">
              <p>
                {step.taken && <strong>{name}: </strong>}
                {step.text}
              </p>
              <Parts parent={name} step={step}>
                {children}
              </Parts>
            </div>
          );
        }}
      </Paged>
    </>
  );
}
