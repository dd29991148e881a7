// Reads a DMN file, and the files that it imports.
import { sourceAt } from '../common/document.js';
import { quote } from '../common/names.js';
import { finishInSlices } from '../common/steps.js';
import { compileDmn } from '../dmn/compile.js';
import { childrenNamed, type DmnFile, dmnFileOf, nameOf } from '../dmn/elements.js';
import type { XmlElement } from '../formats/xml/element.js';
import type { Model } from '../model/model.js';
import { isAbsolute } from './files/jail.js';
import { DMN_FILE, type RulesetReader } from './files/reader.js';
import { folderOf, joinPath } from './files/source.js';

const WEB_ADDRESS = /^[a-z][\w+.-]+:/i;

/** By its location; or, since that is often absent or another machine's, by its namespace among the files beside. */
async function locate(files: RulesetReader, element: XmlElement): Promise<string | undefined> {
  const [namespace, location] = [nameOf(element, 'namespace'), nameOf(element, 'locationURI').replaceAll('\\', '/')];
  const folder = folderOf(element.file);
  const isPath = location !== '' && !WEB_ADDRESS.test(location);
  const named = isPath && !isAbsolute(location) ? [joinPath(folder, location.replaceAll('%20', ' '))] : [];
  const matching = async (paths: readonly string[]): Promise<string[]> => {
    const roots = await Promise.all(paths.map((path) => files.skim(path)));
    return paths.filter((path, index) => path !== element.file && nameOf(roots[index], 'namespace') === namespace);
  };
  const [located] = await matching(named);
  const [first, second] = located ? [located] : await matching(await files.filesIn(folder, DMN_FILE));
  if (second !== undefined) {
    const message = `both ${quote(first ?? '')} and ${quote(second)} have the namespace ${quote(namespace)}; name one in "locationURI"`;
    return files.diagnostics.error(element, 'duplicate_name', message);
  }
  if (first !== undefined) return first;
  if (isPath && !(await files.find(sourceAt(element, location), [folder]))) return undefined;
  const message = `no DMN file ${isPath ? `at ${quote(location)} or ` : ''}beside this one has the namespace ${quote(namespace)}`;
  return files.diagnostics.error(element, 'unreadable_file', message);
}

export async function loadDmn(files: RulesetReader, path: string): Promise<Model | undefined> {
  const { diagnostics } = files;
  const errorsBefore = diagnostics.errorCount;
  const opened = new Map<string, DmnFile | undefined>();
  const open = async (wanted: string): Promise<DmnFile | undefined> => {
    const root = opened.has(wanted) ? undefined : await files.xml(wanted);
    if (!opened.has(wanted)) opened.set(wanted, root && dmnFileOf(root, diagnostics));
    return opened.get(wanted);
  };
  const start = await open(path);
  for (const file of opened.values())
    for (const element of childrenNamed(file?.root, 'import')) {
      const type = nameOf(element, 'importType');
      // What PMML or XML Schema would have defined is refused, or told of, where it is used.
      const found = type === '' || /\/DMN\//i.test(type) ? await locate(files, element) : undefined;
      const imported = found === undefined ? undefined : await open(found);
      if (imported) file?.imports.push([nameOf(element) || nameOf(element, 'drools:name'), imported]);
    }
  return start && diagnostics.errorCount === errorsBefore ? finishInSlices(compileDmn(start, diagnostics)) : undefined;
}
