// Beside the editor: what the draft answers, how its tests go, and what it would change.
import type { VNode } from 'preact';
import type { Files } from '../../wire/analysis.js';
import type { Question } from '../../wire/evaluate.js';
import { Detail, Latest } from '../parts/common.js';
import { Compared, changesIn } from '../parts/comparison.js';
import { Differences } from '../parts/differences.js';
import { type Filled, filledWith } from '../parts/request.js';
import { Results } from '../views/tests.js';
import type { Findings } from './findings.js';
import { Trial } from './trial.js';

export type Panel = 'Try' | 'Tests' | 'Changes';

interface Props {
  readonly findings: Findings;
  readonly panel: Panel;
  readonly filled: Filled | undefined;
  readonly files: Files;
  /** Undefined if nothing is live. */
  readonly liveFiles: Files | undefined;
  readonly isChanged: boolean;
  onPanel(panel: Panel): void;
  onFilled(filled: Filled): void;
  onKeep(name: string, question: Question, expect: object): void;
  onTry(question: Question): void;
  onOpen(file: string, line: number): void;
}

type Badge = readonly [tone: string, words: string];

function badgesOf({
  findings: { check, tests, comparison },
  liveFiles,
  isChanged,
}: Props): Record<Panel, Badge | undefined> {
  const waiting: Badge | undefined = check.value?.ok === false ? undefined : ['', '…'];
  const ofTests = (): Badge | undefined => {
    if (tests.value === undefined) return waiting;
    const { passed, failed } = tests.value;
    return failed > 0 ? ['bad', `${failed} failing`] : passed > 0 ? ['good', `${passed} passing`] : ['open', 'none'];
  };
  const ofChanges = (): Badge | undefined => {
    if (comparison.value === undefined) return waiting;
    const { decisions, difference } = comparison.value;
    if (changesIn(comparison.value) > 0)
      return [
        'open',
        `${changesIn(comparison.value).toLocaleString('en')} of ${decisions.replayed.toLocaleString('en')}`,
      ];
    return difference?.status === 'none'
      ? ['good', 'same answers']
      : ['open', difference?.status === 'found' ? 'answers differ' : 'none logged'];
  };
  return { Try: undefined, Tests: ofTests(), Changes: liveFiles && isChanged ? ofChanges() : undefined };
}

function Changes({ findings, files, liveFiles, isChanged, onTry }: Props): VNode {
  if (liveFiles === undefined) return <p>Nothing is live under this name, so there is nothing to compare with.</p>;
  if (!isChanged) return <p>The draft is the live version. Edit it, and what that would change comes here.</p>;
  return (
    <>
      <Latest of={findings.comparison}>{(comparison) => <Compared comparison={comparison} onTry={onTry} />}</Latest>
      <Detail summary="The lines that you changed">{() => <Differences before={liveFiles} after={files} />}</Detail>
    </>
  );
}

function Body(props: Props): VNode {
  const { findings, panel, filled, onFilled, onKeep, onOpen } = props;
  const { check, outline, shape, tried, tests } = findings;
  const isBroken = check.value?.ok === false;
  if (isBroken && (panel !== 'Try' || shape === undefined)) return <p>Mend the draft's errors first.</p>;
  if (panel === 'Changes') return <Changes {...props} />;
  if (panel === 'Tests') return <Latest of={tests}>{(reply) => <Results reply={reply} onOpen={onOpen} />}</Latest>;
  if (shape === undefined || outline === undefined) return <p class="muted">Working…</p>;
  return (
    <Trial {...{ shape, outline, onFilled, onKeep }} filled={filled ?? filledWith(shape)} tried={filled && tried} />
  );
}

export function Side(props: Props): VNode {
  return (
    <section class="side" aria-label="What the draft does">
      <div class="tools">
        {Object.entries(badgesOf(props)).map(([name, badge]) => (
          <button
            key={name}
            type="button"
            class="tab"
            aria-pressed={name === props.panel}
            onClick={() => props.onPanel(name as Panel)}
          >
            {name} {badge && <span class={`badge ${badge[0]}`}>{badge[1]}</span>}
          </button>
        ))}
      </div>
      <Body {...props} />
    </section>
  );
}
