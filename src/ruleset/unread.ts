// Finds what looks like part of a ruleset, and is not read: whole files, and keys at the top of a file.

import type { Diagnostics } from '../common/diagnostics.js';
import { childOf, type DocumentNode, isNull, keysOf, type MappingNode } from '../common/document.js';
import { quote } from '../common/names.js';
import { startOf } from '../common/position.js';
import { asciiOf } from '../formats/encodings.js';
import { WORKBOOK_FILE } from '../formats/sheets/file-names.js';

import { hasHeader } from '../formats/sheets/headers.js';
import { RULES_KEYS } from '../rules/compile/program.js';
import { PLACEHOLDERS, placeholderKindOf } from './files/placeholders.js';
import { DMN_FILE, isSetAside, type RulesetReader } from './files/reader.js';
import { RULES_FOLDERS } from './layout.js';

type Kind = 'rules' | 'model';

const DECIDING_KEYS = [...RULES_KEYS, 'policy'];
const READ_KEYS = [...DECIDING_KEYS, 'uses', 'tests'];
/** Keys that would change answers, were they in their place. */
const MISPLACED_KEYS = ['values', 'constraints', 'default_decision', 'combine'];
const TELLING_KEY = new RegExp(String.raw`\b(${[...DECIDING_KEYS, ...MISPLACED_KEYS, 'when'].join('|')})["']?\s*:`);
/** With the endings that editors and browsers add. */
const YAML_NAME = /\.(ya?ml\b[^/~]*|yam|ymal|yalm)$/i;
const TEXT_TABLE_NAME = /\.[ct]sv\b[^/~]*$/i;
const DMN_NAME = /\.dmn(11)?\b[^/~]*$/i;
const OUTPUT_HEADER = /(^|[,;\t])["\s]{0,9}out(\/text)?\s{0,9}:/im;
/** The rest are summed up, so that they leave room in a reply for other warnings. */
const MOST_TOLD = 10;

const SETTLING = 'name it in "ignore", or start its name with "_"';
const PROBLEMS: Record<Kind, string> = {
  rules: `this file is not read, so it has no part in any answer; name it in "include" to load it, or else ${SETTLING}`,
  model: `nothing refers to this file, so it has no part in any answer; refer to it, or else ${SETTLING}`,
};

/** The places of the rules anywhere in a node. An alias has the place of its anchor. */
function rulesIn(node: DocumentNode): string[] {
  if (node.kind === 'scalar') return [];
  const then = childOf(node, 'when') && childOf(node, 'then');
  if (then) return [`${then.line}:${then.column}`];
  return (node.kind === 'list' ? node.items : node.entries.map(({ value }) => value)).flatMap(rulesIn);
}

/** Whether anything like a rule stands outside `rules`, which `doubtUnreadKeys` then compares with those inside. */
export function hasStrayRules({ entries }: MappingNode): boolean {
  return entries.some(({ key, value }) => key.text !== 'rules' && rulesIn(value).length > 0);
}

function kindOfDocument(document: DocumentNode): Kind | undefined {
  const keys = keysOf(document);
  if (keys.some((key) => DECIDING_KEYS.includes(key))) return 'rules';
  if (keys.includes('values') || keys.includes('constraints')) return 'model';
  return rulesIn(document).length > 0 ? 'rules' : undefined;
}

const topOf = (path: string): string => path.slice(0, Math.max(path.indexOf('/'), 0));

/** `standsAlone`: it could be a ruleset, or the core of one, with no other folder. */
async function sniff(files: RulesetReader, path: string): Promise<{ kind?: Kind | undefined; standsAlone?: boolean }> {
  const [isWorkbook, isTextTable, isYaml] = [WORKBOOK_FILE, TEXT_TABLE_NAME, YAML_NAME].map((name) => name.test(path));
  const isDmn = DMN_NAME.test(path);
  const mayBeDocument = /\.json$/i.test(path) || (RULES_FOLDERS.includes(topOf(path)) && !/(\.md|~)$/i.test(path));
  if (!isWorkbook && !isTextTable && !isYaml && !isDmn && !mayBeDocument) return {};
  const head = await files.head(path);
  const stoodFor = placeholderKindOf(head);
  if (stoodFor) return stoodFor === 'ignored' ? {} : { kind: stoodFor };
  const table = { kind: 'model', standsAlone: true } as const;
  if (DMN_FILE.test(path) || (isDmn && head && /<(\w+:)?definitions\s/.test(asciiOf(head)))) return table;
  if (isWorkbook) return hasHeader((await files.scout().sheet(path)) ?? { rows: [] }) ? table : {};
  if (isTextTable) return head && OUTPUT_HEADER.test(asciiOf(head)) ? table : {};
  if (head && !TELLING_KEY.test(asciiOf(head))) return {};
  const document = await files.peek(path);
  // A file of rules that cannot be opened, or has a slip in it, is still one.
  if (document === undefined) return isYaml ? { kind: 'rules' } : {};
  const kind = kindOfDocument(document);
  return { kind, standsAlone: kind === 'model' || childOf(document, 'templates') !== undefined };
}

/** `used` are the paths that were compiled. In the root, a folder with a ruleset of its own is no part of this one. */
export async function doubtUnreadFiles(
  files: RulesetReader,
  used: ReadonlySet<string>,
  isRoot: boolean,
): Promise<void> {
  const otherRulesets = new Set<string>();
  const found: [string, Kind][] = [];
  for (const path of await files.walk('')) {
    const top = topOf(path);
    if (used.has(path) || otherRulesets.has(top)) continue;
    const { kind, standsAlone } = await sniff(files, path);
    if (isRoot && standsAlone && top !== '' && !RULES_FOLDERS.includes(top)) otherRulesets.add(top);
    if (kind) found.push([path, kind]);
  }
  const unread = found.filter(([path]) => !otherRulesets.has(topOf(path)));
  for (const [index, [path, kind]] of unread.entries()) {
    if (!files.contents.has(path)) files.contents.set(path, PLACEHOLDERS[kind]);
    const more = index === MOST_TOLD - 1 ? unread.length - MOST_TOLD : 0;
    const message = PROBLEMS[kind] + (more > 0 ? ` (and so for ${more} more, which a check lists)` : '');
    files.diagnostics[index < MOST_TOLD ? 'doubt' : 'warn'](startOf(path), 'ignored_file', message);
  }
}

/** A file of rules may hold keys of any name. Those that hold rules, or a model's parts, were meant to count. */
export function doubtUnreadKeys(diagnostics: Diagnostics, document: DocumentNode): void {
  const entries = document.kind === 'mapping' ? document.entries : [];
  const others = entries.filter(
    ({ key, value }) => !READ_KEYS.includes(key.text) && !isSetAside(key.text) && !isNull(value),
  );
  if (others.every(({ key, value }) => value.kind === 'scalar' && !MISPLACED_KEYS.includes(key.text))) return;
  const read = new Set(entries.flatMap(({ key, value }) => (key.text === 'rules' ? rulesIn(value) : [])));
  for (const { key, value } of others) {
    if (!MISPLACED_KEYS.includes(key.text) && rulesIn(value).every((place) => read.has(place))) continue;
    const problem = `what is under ${quote(key.text)} is not read, so it has no part in any answer`;
    diagnostics.doubt(key, 'unknown_key', `${problem}; move it, or start the key with "_"`);
  }
}
