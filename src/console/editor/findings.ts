// What the service says of the draft, asked again whenever it has changed.
import { useMemo, useRef } from 'preact/hooks';
import type { RulewellClient } from '../../client/index.js';
import type { CheckReply, Files, TestReply } from '../../wire/analysis.js';
import type { Outline } from '../../wire/editing.js';
import type { Comparison } from '../../wire/publishing.js';
import { type Followed, useFollowed } from '../calls.js';
import { lastMonth } from '../parts/comparison.js';
import { type Filled, questionOf } from '../parts/request.js';
import { type Shape, shapeOf } from '../subject.js';
import type { Tried } from './trial.js';

const PAUSE_MS = 300;

export interface Findings {
  readonly check: Followed<CheckReply>;
  /** Of the last draft that loaded. */
  readonly outline: Outline | undefined;
  readonly shape: Shape | undefined;
  readonly tried: Followed<Tried>;
  readonly tests: Followed<TestReply>;
  readonly comparison: Followed<Comparison>;
}

interface Asking {
  readonly files: Files;
  /** The ruleset to compare with, and its version. Undefined while there is nothing to compare. */
  readonly live: readonly [ruleset: string, version: string] | undefined;
  readonly filled: Filled | undefined;
}

export function useFindings(client: RulewellClient, { files, live, filled }: Asking): Findings {
  const check = useFollowed((signal) => client.check({ files }, { signal }), files, PAUSE_MS);
  const loading = check.value?.ok ? files : undefined;
  const outlined = useFollowed((signal) => client.outline({ files }, { signal }), loading);
  const last = useRef<Outline | undefined>(undefined);
  last.current = outlined.value ?? last.current;
  const outline = last.current;
  const shape = useMemo(() => (outline?.schema ? shapeOf(outline.schema) : undefined), [outline]);

  const trial = useMemo(() => (outlined.value && filled ? {} : undefined), [outlined.value, filled]);
  const tried = useFollowed(
    async (signal) => {
      const question = questionOf(shape as Shape, filled as Filled);
      return {
        question,
        reply: await client.tryFiles({ files, ...question, explain: true, reasons: true }, { signal }),
      };
    },
    trial,
    PAUSE_MS / 2,
  );
  const tests = useFollowed((signal) => client.test({ files }, { signal }), loading);
  const comparing = useMemo(() => (loading && live ? {} : undefined), [loading, live?.[1]]);
  const comparison = useFollowed(
    (signal) => client.compare({ ruleset: live?.[0] ?? '', files, since: lastMonth() }, { signal }),
    comparing,
  );
  return { check, outline, shape, tried, tests, comparison };
}
