// What a ruleset is made of: its parts in words, its policy, its tables, and what depends on what.
import { getOrAdd } from '../common/collections.js';
import { cellsOf } from '../expression/tree.js';
import { SHEET_FILE } from '../formats/sheets/file-names.js';
import type { Model } from '../model/model.js';
import type { Program } from '../rules/program.js';
import type { Dependency, Outline } from '../wire/editing.js';
import { explain } from './explain.js';
import { schemaOf } from './schema.js';

const WINNERS = {
  last: 'the last to fire decides',
  first: 'the first to fire decides',
  deny_overrides: 'a denial wins, then an escalation, and otherwise the last to fire',
};

function policyInWords({ policy, outputs = [] }: Program): string {
  const { combine = 'last', fallback = 'deny' } = policy ?? {};
  const combined = outputs.map(({ name, how }) => ` The output ${name} is the ${how} of what the rules give.`);
  return `Of the rules that match, ${WINNERS[combine]}. If none matches, ${fallback === null ? 'there is no decision' : `the decision is ${fallback}`}.${combined.join('')}`;
}

function dependenciesOf({ inputs, values, outputs, dmn }: Model): Dependency[] {
  const names = [...inputs, ...values].map(({ name }) => name);
  const all = [
    ...inputs.map(({ name }) => ({ name, kind: 'input', needs: [] })),
    ...values.map(({ name, definition }) => ({
      name,
      kind: definition.kind,
      needs: [...cellsOf(definition.expr())].flatMap((index) => names[index] ?? []),
    })),
  ];
  if (dmn === undefined) return all;
  // DMN has values that only stand for a structure or a function, and that nothing reads.
  const wanted = new Set([...outputs.map(({ index }) => names[index]), ...all.flatMap(({ needs }) => needs)]);
  return all.filter(({ name, kind }) => kind === 'input' || wanted.has(name));
}

export interface Outlined extends Omit<Outline, 'version' | 'sheets'> {
  /** By sheet and line: what each row says. */
  readonly rowWords: ReadonlyMap<string, ReadonlyMap<number, readonly string[]>>;
}

export function outlineOf(program: Program | Model, used: ReadonlyMap<string, Model>): Outlined {
  const programs = [[null, program] as const, ...[...used].filter(([, model]) => model !== program)];
  const rowWords = new Map<string, Map<number, string[]>>();
  const parts = programs.map(([file, each]) => ({
    file,
    items: explain(each).filter(({ kind, file: sheet, line, rule_text }) => {
      if (kind !== 'row' || !SHEET_FILE.test(sheet)) return true;
      const byLine = getOrAdd(rowWords, sheet, () => new Map<number, string[]>());
      getOrAdd(byLine, line, () => []).push(rule_text);
      return false;
    }),
  }));
  const tables = programs
    .flatMap(([, each]) => (each.kind === 'model' ? each.values : []))
    .flatMap(({ name, definition }) => {
      const at = definition.kind === 'table' ? definition.choice?.().at : undefined;
      return at && SHEET_FILE.test(at.file) ? { name, file: at.file, header_line: at.line } : [];
    });
  return {
    schema: schemaOf(program),
    policy: program.kind === 'rules' ? policyInWords(program) : null,
    parts,
    dependencies: program.kind === 'model' ? dependenciesOf(program) : [],
    tables,
    rowWords,
  };
}
