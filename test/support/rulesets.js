// Loading and running rulesets in process, and the small rulesets that many tests share.
import { DEFAULT_LIMITS } from '../../dist/common/limits.js';
import { decide } from '../../dist/decide/decide.js';
import { Run } from '../../dist/expression/run.js';
import { failureOf, loadFromMemory } from '../../dist/ruleset/load.js';
import { contentOf } from './folders.js';

export const NOW = 1_800_000_000;

export function load(files, { entry = '', limits = {} } = {}) {
  const contents = new Map(Object.entries(files).map(([path, content]) => [path, contentOf(content)]));
  return loadFromMemory({ entry, files: contents }, { ...DEFAULT_LIMITS, ...limits });
}

export async function compiled(files, options) {
  const loaded = await load(files, options);
  if (loaded.ruleset === undefined) throw failureOf('test', loaded);
  return loaded.ruleset;
}

export function runAt(now = NOW, limits = {}) {
  return new Run(now, { ...DEFAULT_LIMITS, ...limits });
}

/** The reply as a client would read it. */
export function ask(ruleset, question, limits) {
  return JSON.parse(JSON.stringify(decide(runAt(NOW, limits), ruleset, question)));
}

/** The reply or the refusal, without what differs between two ways to the same answer. */
export function outcomeOf(ruleset, question, deciding = decide) {
  try {
    return JSON.stringify({
      ...deciding(runAt(NOW, { firings: 200 }), ruleset, question),
      duration_us: 0,
      trace: undefined,
    });
  } catch (error) {
    if (error.code === undefined) throw error;
    return `${error.code}: ${error.message}`;
  }
}

export const fact = (template, data) => ({ template, data });

/** Each note is allowed once, and its reason says which it was. */
export function notes(action = 'allow', slots = []) {
  return {
    templates: [{ name: 'note', slots: [{ name: 'text', type: 'string', required: true }, ...slots] }],
    module: 'notes',
    rules: [
      {
        name: 'seen',
        when: [{ template: 'note', conditions: [{ slot: 'text', bind: '?text' }] }],
        then: { action, reason: '{text}' },
      },
    ],
  };
}

export const note = (text) => fact('note', { text });
