// Listing rulesets, and checking one file.
import { errorsOf, loadFromMemory } from '../ruleset/load.js';
import type { CompileReply, CompileRequest, RulesetList } from '../wire/rulesets.js';
import { listed } from '../wire/shapes.js';
import type { Caller } from './caller.js';
import type { Services } from './services.js';

export async function listRulesets({ registry }: Services, caller: Caller): Promise<RulesetList> {
  return listed(await registry.list(caller.identity));
}

export async function compile(
  { limits }: Services,
  _caller: Caller,
  { yaml_content }: CompileRequest,
): Promise<CompileReply> {
  const entry = 'input.yaml';
  const load = await loadFromMemory({ entry, files: new Map([[entry, Buffer.from(yaml_content)]]) }, limits, {
    isLoose: true,
  });
  return {
    clips: '',
    errors: errorsOf(load).map(({ line, column, message }) => `line ${line}, column ${column}: ${message}`),
  };
}
