// A table that is a ruleset by itself: a model of one value, which takes any input.
import { getOrAdd } from '../../common/collections.js';
import type { Diagnostics } from '../../common/diagnostics.js';
import { startOf } from '../../common/position.js';
import type { Steps } from '../../common/steps.js';
import { ANYTHING } from '../../expression/declared/read.js';
import { call, type Expr, literal } from '../../expression/tree.js';
import { ANY, BOOLEAN } from '../../expression/types.js';
import type { Sheet } from '../../formats/sheets/sheet.js';
import { assembleModel, valueNamed } from '../assemble.js';
import type { Input, Model } from '../model.js';
import { HAS_KEYS, KEY_OF } from './cell-functions.js';
import { compileTable } from './compile.js';
import type { TableHost } from './slots.js';

export function* compileStandaloneTable(sheet: Sheet, diagnostics: Diagnostics): Steps<Model | undefined> {
  const inputs = new Map<string, Input>();
  // Its cell comes after the inputs and the value, so its index is known only at the end.
  const anyInput = { kind: 'cell' as const, index: 0, type: BOOLEAN };
  const at = ([name = '', ...keys]: readonly string[]): Expr => {
    const { index } = getOrAdd(inputs, name, () => ({ name, index: inputs.size, declared: ANYTHING, cost: 1 }));
    anyInput.index = inputs.size + 1;
    return keys.reduce((base: Expr, key) => call(KEY_OF, [base, literal(key)], ANY), {
      kind: 'cell',
      index,
      type: ANY,
    });
  };
  const host: TableHost = {
    isInModel: false,
    input: (path, name) => at([...path, name]),
    hasScope: (path) => (path.length === 0 ? anyInput : call(HAS_KEYS, [at(path)], BOOLEAN)),
  };
  anyInput.index = 1;
  const name = sheet.file.replace(/^.*\/|\.\w+$/g, '');
  const definition = yield* compileTable(name, sheet, host, diagnostics);
  if (definition?.type.kind !== 'context') return undefined;
  const model = assembleModel([...inputs.values()], [valueNamed(name, inputs.size, startOf(sheet.file), definition)]);
  return {
    ...model,
    blank: [...model.blank, false],
    table: { columns: definition.type.fields ?? new Map(), anyInputCell: anyInput.index },
  };
}
