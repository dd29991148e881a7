// The values that a ruleset makes for itself. A mask never meets them in a request, yet a reply may quote them.
import { getOrAdd } from '../common/collections.js';
import type { Ruleset } from '../ruleset/load.js';
import { Mask, type Unseen } from './mask.js';

function namesIn(program: Ruleset['program']): string[] {
  if (program.kind === 'model')
    return [...program.inputs.filter(({ declared }) => declared.default !== undefined), ...program.values].map(
      ({ name }) => name,
    );
  const changesFacts = [...program.rules.values()].some(({ changes }) => changes.length > 0);
  return [...program.templates.values()].flatMap(({ name, slots }) =>
    slots
      .filter(({ whenOmitted, mustBeGiven }) => changesFacts || (whenOmitted && !mustBeGiven))
      .map((slot) => `${name}.${slot.name}`),
  );
}

const found = new WeakMap<readonly string[], WeakMap<Ruleset, Unseen>>();

export function unseenIn(ruleset: Ruleset, masked: readonly string[]): Unseen {
  const { program, used } = ruleset;
  return getOrAdd(
    getOrAdd(found, masked, () => new WeakMap()),
    ruleset,
    () => {
      const ofUsed = [...used.values()].flatMap((model) =>
        model.kind === 'model' ? [...model.inputs, ...model.values] : [],
      );
      if (!new Mask(masked).hidesAny([...namesIn(program), ...ofUsed.map(({ name }) => name)])) return 'none';
      return program.kind === 'rules' ? 'all' : 'words';
    },
  );
}
