// Fills in the prompts, which are the plain files in the folder of that name.
import { readFileSync } from 'node:fs';
import { stringify } from 'yaml';
import { describeDiagnostic } from '../common/diagnostics.js';
import type { Fields, Guidance, Report, Source, Stage } from '../wire/authoring.js';

/** What the owner has brought. */
export interface Brief {
  readonly sources: readonly Source[];
  readonly tests?: readonly object[];
  readonly fields?: Fields | null;
  readonly guidance: readonly Pick<Guidance, 'text' | 'stage' | 'adherence'>[];
}

const MOST_FAULTS = 30;

export function promptFile(name: 'guide' | 'repair' | Stage): string {
  return readFileSync(new URL(`./prompts/${name}.md`, import.meta.url), 'utf8');
}

/** Nothing in a user's text can close its block or open another. */
function block(tag: string, content: string, label = ''): string {
  return `<${tag}${label}>\n${content.trim().replace(/<(?=\/?\s*(?:source|guidance|tests|fields|draft|file|faults)\b)/gi, '&lt;')}\n</${tag}>`;
}

const named = (name: string): string => ` name=${JSON.stringify(name.replace(/[<>]/g, ''))}`;

/** Guidance is picked field by field, so that its notes cannot come along. */
export function describeBrief({ sources, tests, fields, guidance }: Brief, stage: Stage): string {
  return [
    ...sources.map(({ name, content }) => block('source', content, named(name))),
    ...(fields ? [block('fields', stringify(fields))] : []),
    ...(tests?.length ? [block('tests', stringify(tests))] : []),
    ...guidance
      .filter((item) => (item.stage ?? 'rules') === stage)
      .map(({ text, adherence = 'guided' }) => block('guidance', text, ` adherence="${adherence}"`)),
  ].join('\n\n');
}

export function describeDraft({ files }: Report): string {
  const texts = Object.entries(files).flatMap(([name, text]) =>
    typeof text === 'string' ? block('file', text, named(name)) : [],
  );
  return `<draft>\n${texts.join('\n')}\n</draft>`;
}

export function describeFaults({ diagnostics, tests, unquoted }: Report): string {
  const faults = [
    ...diagnostics.map((diagnostic) => `${diagnostic.severity}: ${describeDiagnostic(diagnostic)}`),
    ...tests.results.flatMap(({ name, passed, message, diagnosis, warnings = [] }) => {
      const why = [
        message,
        ...(diagnosis?.blockers.slice(0, 5).map(({ id, text }) => `${id}: ${text}`) ?? []),
        ...warnings,
      ];
      return passed ? [] : `the test ${JSON.stringify(name)} fails: ${why.join('; ')}`;
    }),
    ...unquoted.map((id) => `the quote of ${id} is missing, or is not in the sources word for word`),
  ];
  return `${block(
    'faults',
    faults
      .slice(0, MOST_FAULTS)
      .map((fault) => `- ${fault}`)
      .join('\n'),
  )}\n\n${promptFile('repair')}`;
}
