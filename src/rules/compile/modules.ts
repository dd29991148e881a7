// Reads a ruleset's modules, and works out the order in which they run.
import { isDefined } from '../../common/collections.js';
import type { ScalarNode } from '../../common/document.js';
import type { JsonObject } from '../../common/json.js';
import { didYouMean, quote } from '../../common/names.js';
import type { Fields, Reader, Shape } from '../../common/reader.js';

const MODULE: Shape = {
  what: 'a module',
  keys: ['name', 'description', 'priority'],
  required: ['name'],
  lenient: true,
};

export interface Modules {
  readonly listings: readonly JsonObject[];
  /** Only the modules that run have an agenda. */
  readonly agendas: ReadonlyMap<string, number>;
  readonly runOrder: readonly number[];
}

function readDeclared(reader: Reader, files: readonly Fields[]): Map<string, JsonObject> {
  const declared = new Map<string, JsonObject>();
  for (const node of files.flatMap((file) => file.list('modules'))) {
    const fields = reader.fields(node, MODULE);
    const name = fields?.text('name');
    if (fields === undefined || name === undefined) continue;
    if (declared.has(name))
      reader.diagnostics.error(node, 'duplicate_name', `the module ${quote(name)} is already defined`);
    declared.set(name, {
      name,
      description: fields.text('description') ?? '',
      priority: fields.integer('priority') ?? 0,
    });
  }
  return declared;
}

export function readModules(reader: Reader, files: readonly Fields[]): Modules {
  const { diagnostics } = reader;
  const declared = readDeclared(reader, files);
  const used = files.map((file) => file.scalar('module')).filter(isDefined);
  if (declared.size === 0)
    for (const { text } of used) declared.set(text, { name: text, description: '', priority: 0 });

  const focus = files.map((file) => file.scalars('focus_order')).findLast((order) => order.length > 0);
  const isKnown = (name: ScalarNode): boolean => declared.has(name.text);
  for (const name of [...used, ...(focus ?? [])].filter((name) => !isKnown(name))) {
    diagnostics.error(
      name,
      'unknown_name',
      `there is no module ${quote(name.text)}${didYouMean(name.text, declared.keys())}`,
    );
  }
  const running = focus?.map((name) => name.text).reverse() ?? [...declared.keys()];
  const agendas = new Map([...new Set(running)].map((name, index) => [name, index]));
  for (const name of used.filter((name) => isKnown(name) && !agendas.has(name.text))) {
    diagnostics.doubt(
      name,
      'unreachable',
      `the module ${quote(name.text)} is not in focus_order, so its rules never run`,
    );
  }
  return { listings: [...declared.values()], agendas, runOrder: running.map((name) => agendas.get(name) ?? -1) };
}
