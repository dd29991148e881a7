// Parses one large YAML file on a thread of its own.
import { type Diagnostic, Diagnostics } from '../../common/diagnostics.js';
import type { Limits } from '../../common/limits.js';
import { serveJob } from '../../common/threads.js';
import { type Flattened, flatten } from '../../formats/yaml/flattened.js';
import { parseYaml } from '../../formats/yaml/parse.js';

export interface YamlJob {
  file: string;
  text: string;
  limits: Limits;
}

export interface YamlResult {
  flat: Flattened | undefined;
  found: Diagnostic[];
}

serveJob(({ file, text, limits }: YamlJob): YamlResult => {
  const diagnostics = new Diagnostics();
  const document = parseYaml(file, text, limits, diagnostics);
  return { flat: document && flatten(document), found: diagnostics.sorted() };
});
