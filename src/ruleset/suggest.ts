// What was probably meant by the name of a ruleset that is not there.

import { hasCode, systemCode } from '../common/errors.js';
import { nearMiss, quote } from '../common/names.js';
import { compareText } from '../common/text.js';
import { SHEET_FILE } from '../formats/sheets/file-names.js';
import { DiskSource } from './files/disk.js';
import { DMN_FILE, YAML_FILE } from './files/reader.js';
import { folderOf, joinPath } from './files/source.js';

const stemOf = (name: string): string => name.replace(YAML_FILE, '').replace(SHEET_FILE, '').replace(DMN_FILE, '');

async function namesBeside(root: string, name: string): Promise<string[]> {
  try {
    return (await new DiskSource(root, '').list(folderOf(name)))
      .filter((item) => !item.name.startsWith('.') && (item.isFolder || stemOf(item.name) !== item.name))
      .map((item) => joinPath(folderOf(name), item.name));
  } catch (error) {
    if (hasCode(error, 'invalid_ruleset_path') || systemCode(error)) return [];
    throw error;
  }
}

/** The end of a message: a suggestion, or nothing. `others` are names that are not on disk. */
export async function suggestRuleset(root: string, name: string, others: readonly string[] = []): Promise<string> {
  const names = [...(await namesBeside(root, name)), ...others].sort(compareText);
  if (names.includes(name)) return '';
  const stem = names.map(stemOf).find((known) => known === stemOf(name)) ?? nearMiss(stemOf(name), names.map(stemOf));
  const meant = names.filter((known) => stemOf(known) === stem).slice(0, 3);
  return meant.length === 0 ? '' : `; did you mean ${meant.map(quote).join(' or ')}?`;
}
