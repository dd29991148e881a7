// The order of a table's results, for the hit policies that go by the listed values of its outputs.
import { quote } from '../common/names.js';
import { SUBJECT } from '../expression/declared/declared.js';
import type { Context, Value } from '../expression/feel/runtime/values.js';
import { compileExpression } from '../expression/generate.js';
import type { Run } from '../expression/run.js';
import { firstArm, literal, read } from '../expression/tree.js';
import { ANY, NUMBER } from '../expression/types.js';
import type { XmlElement } from '../formats/xml/element.js';
import type { Scope } from './assembly.js';
import { childNamed, nameOf } from './elements.js';
import type { Ranking } from './hit-policies.js';
import { type Allowed, readAllowed } from './types.js';

/** A value that is not listed comes last. */
function rankerOf({ test }: Allowed): (run: Run, value: Value) => number {
  const condition = test(read(SUBJECT));
  const tests = condition.kind === 'or' ? condition.operands : [condition];
  const arms = tests.map((part, rank) => ({ condition: part, result: literal(rank) }));
  return compileExpression<number>([SUBJECT], firstArm(arms, literal(tests.length), NUMBER));
}

/** An output that lists no values has those of its type. */
export function rankingOf(
  { assembly, file, path, type }: Scope,
  table: XmlElement,
  outputs: readonly XmlElement[],
): Ranking {
  const { diagnostics, library } = assembly;
  const single = type?.item ?? type;
  const rankers = outputs.map((output) => {
    const listed = childNamed(output, 'outputValues');
    const ofWhole = outputs.length > 1 ? single?.fields?.get(nameOf(output)) : single;
    const allowed =
      (listed && readAllowed(listed, ANY, diagnostics)) ??
      library.types.of(file, output).allowed.at(-1) ??
      ofWhole?.allowed.at(-1);
    return allowed && rankerOf(allowed);
  });
  if (!rankers.some(Boolean)) {
    const message = `the hit policy of ${quote(path)} goes by the listed values of its outputs, and none lists any, so rules count in the order written`;
    diagnostics.doubt(table, 'missing_key', message);
  }
  return (run, result) =>
    rankers.map(
      (rank, index) => rank?.(run, outputs.length > 1 ? ((result as Context).values[index] ?? null) : result) ?? 0,
    );
}
