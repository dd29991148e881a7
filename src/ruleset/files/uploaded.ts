// A ruleset's files as a request gives them. They stay in memory, and cannot name anything outside themselves.
import { isUtf8 } from 'node:buffer';
import { invalidField, RulewellError } from '../../common/errors.js';
import { quote } from '../../common/names.js';
import { fileOf } from '../../formats/sheets/file-names.js';
import { contradictsUtf8 } from '../../formats/xml/declaration.js';
import type { Files } from '../../wire/analysis.js';
import { normalPath } from './jail.js';
import { DMN_FILE } from './reader.js';
import type { FileContents } from './source.js';

/** Text has been decoded already. A byte order mark overrules the encoding that it may still declare. */
function bytesOf(path: string, text: string): Buffer {
  const bytes = Buffer.from(text);
  return DMN_FILE.test(path) && contradictsUtf8(bytes) ? Buffer.from(`\ufeff${text}`) : bytes;
}

export function contentsOf(files: Files): FileContents {
  const contents = new Map<string, Buffer>();
  for (const [given, content] of Object.entries(files)) {
    const path = normalPath(given);
    if (path === '') throw new RulewellError('invalid_ruleset_path', `${quote(given)} is not the name of a file`);
    if (contents.has(path)) throw invalidField('files', `${quote(path)} is given twice`);
    contents.set(path, typeof content === 'string' ? bytesOf(path, content) : Buffer.from(content.base64, 'base64'));
  }
  if (contents.size === 0) throw invalidField('files', '"files" is empty');
  return contents;
}

function sentName(name: string, entry: string, files: FileContents): string {
  // The name of a workbook carries the sheet that is meant.
  if (name === fileOf(entry)) return entry;
  // No name may lead out of the folder, and an import is also found by its namespace among the files beside.
  const beside = encodeURIComponent(name).replace(/^\./, '%2E');
  return name.startsWith('../') && DMN_FILE.test(name) && !files.has(beside) ? beside : name;
}

/** The other way: as a request would give them. */
export function filesToSend({ entry, files }: { readonly entry: string; readonly files: FileContents }): Files {
  const isText = (bytes: Buffer): boolean => isUtf8(bytes) && !bytes.includes(0) && !contradictsUtf8(bytes);
  return Object.fromEntries(
    [...files].map(([name, bytes]) => [
      sentName(name, entry, files),
      isText(bytes) ? bytes.toString() : { base64: bytes.toString('base64') },
    ]),
  );
}
