// What is asked of a language model: sections, fields, and a draft that it repairs until nothing is found against it.
import Type from 'typebox';
import {
  type Discovery,
  FoundFields,
  type Generated,
  type Report,
  Section,
  type Sections,
  type Stage,
  type Usage,
} from '../wire/authoring.js';
import { listed } from '../wire/shapes.js';
import { draftIn, jsonIn } from './answers.js';
import { type Appraiser, judge } from './judge.js';
import { type Brief, describeBrief, describeDraft, describeFaults, promptFile } from './prompts.js';
import { noUsage, type Provider, type Turn } from './provider.js';
import { checkFields, compareFields } from './validation.js';

const systemFor = (stage: Stage): string =>
  stage === 'sections' ? promptFile(stage) : `${promptFile(stage)}\n${promptFile('guide')}`;

function askOnce(provider: Provider, brief: Brief, stage: Stage, usage: Usage): Promise<string> {
  return provider({ system: systemFor(stage), turns: [{ role: 'user', content: describeBrief(brief, stage) }] }, usage);
}

const SECTIONS = Type.Array(Section);

export async function findSections(provider: Provider, brief: Brief): Promise<Sections> {
  const usage = noUsage();
  const found = jsonIn<Sections['items']>(await askOnce(provider, brief, 'sections', usage), SECTIONS);
  return {
    ...listed(
      found.map(({ name, description, keywords, confidence }) => ({ name, description, keywords, confidence })),
    ),
    usage,
  };
}

/** The owner's own fields are kept from it, or to compare the two would show nothing. */
export async function findFields(provider: Provider, brief: Brief): Promise<Discovery> {
  const usage = noUsage();
  const answer = await askOnce(provider, { ...brief, fields: null }, 'fields', usage);
  const { fields, completeness, missing_pathways } = jsonIn<Discovery>(answer, FoundFields, (found) =>
    checkFields(found.fields),
  );
  return {
    fields,
    completeness,
    missing_pathways,
    ...(brief.fields && { validation: compareFields(brief.fields, fields) }),
    usage,
  };
}

export interface Drafting {
  readonly provider: Provider;
  readonly appraise: Appraiser;
  readonly rounds: number;
  /** To be revised, and not begun again. */
  readonly earlier?: Report | undefined;
  /** What has been spent so far. */
  readonly usage: Usage;
  onStep(state: 'drafting' | 'judging', round: number): unknown;
  /** Each draft that is better than those before it. */
  onBetter(report: Report): unknown;
}

/** Of what is against it, the gravest first. */
function faultsOf({ diagnostics, tests, unquoted, field_validation }: Report): number[] {
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  return [Math.sign(errors), tests.failed, Number(field_validation?.ok === false), unquoted.length, errors];
}

function isWorse(a: Report, b: Report): boolean {
  const others = faultsOf(b);
  return (
    (faultsOf(a)
      .map((count, index) => count - (others[index] ?? 0))
      .find(Boolean) ?? 0) > 0
  );
}

export async function generate(
  brief: Brief,
  { provider, appraise, rounds, earlier, usage, onStep, onBetter }: Drafting,
): Promise<Generated> {
  const opening = [describeBrief(brief, 'rules'), ...(earlier ? [describeDraft(earlier)] : [])];
  const turns: Turn[] = [{ role: 'user', content: opening.join('\n\n') }];
  let best: Report | undefined;
  for (let round = 1; ; round++) {
    await onStep('drafting', round);
    const answer = await provider({ system: systemFor('rules'), turns }, usage);
    const { files, questions } = draftIn(answer);
    await onStep('judging', round);
    const report = { ...(await judge(appraise, brief, files)), questions };
    if (best === undefined || !isWorse(report, best)) {
      best = report;
      await onBetter(report);
    }
    if (round >= rounds || faultsOf(best).every((count) => count === 0)) return { ...best, rounds: round, usage };
    turns.push({ role: 'assistant', content: answer }, { role: 'user', content: describeFaults(report) });
  }
}
