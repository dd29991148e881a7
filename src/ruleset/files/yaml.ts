// Reads YAML without holding up other requests.

import type { Diagnostics } from '../../common/diagnostics.js';
import type { DocumentNode } from '../../common/document.js';
import type { Limits } from '../../common/limits.js';
import { finishInSlices, visitInSteps } from '../../common/steps.js';
import { ThreadPool } from '../../common/threads.js';
import { unflatten } from '../../formats/yaml/flattened.js';
import { parseYaml } from '../../formats/yaml/parse.js';
import { readQuickly } from '../../formats/yaml/quick.js';
import { checkCharacters, WORTH_A_LOOK } from '../../formats/yaml/suspicious-characters.js';
import type { YamlJob, YamlResult } from './yaml-thread.js';

/** Text this long takes some tens of milliseconds to parse in full. */
const LONGEST_INLINE = 24 * 1024;

const parsers = new ThreadPool<YamlJob, YamlResult>(new URL('./yaml-thread.js', import.meta.url), 2);

async function parsed(
  file: string,
  text: string,
  limits: Limits,
  diagnostics: Diagnostics,
): Promise<DocumentNode | undefined> {
  const quick = await finishInSlices(readQuickly(file, text, limits));
  if (quick) return quick;
  if (text.length <= LONGEST_INLINE) return parseYaml(file, text, limits, diagnostics);
  const { flat, found } = await parsers.run({ file, text, limits });
  await finishInSlices(visitInSteps(found, (diagnostic) => diagnostics.add(diagnostic)));
  return flat && finishInSlices(unflatten(file, flat));
}

export async function readYaml(
  file: string,
  text: string,
  limits: Limits,
  diagnostics: Diagnostics,
): Promise<DocumentNode | undefined> {
  const document = await parsed(file, text, limits, diagnostics);
  if (document && WORTH_A_LOOK.test(text)) await finishInSlices(checkCharacters(document, diagnostics));
  return document;
}
