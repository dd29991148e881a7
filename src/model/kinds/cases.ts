// A value picked by the first condition that is true.

import { childOf, type DocumentNode } from '../../common/document.js';
import { mapInSteps, type Steps } from '../../common/steps.js';
import { BROKEN, type Formula, readFormula } from '../../expression/feel/index.js';
import { deciding, firstArm, NOTHING, TRUE, UNKNOWN } from '../../expression/tree.js';
import { unifyAll } from '../../expression/types.js';
import type { Branch, Definition } from '../model.js';
import { oneLine, type ValueScope, withValues } from './kind.js';

interface Case extends Branch {
  readonly when: Formula | undefined;
  readonly formula: Formula;
}

function readCase(scope: ValueScope, node: DocumentNode, index: number, isLast: boolean): Case {
  const isElse = childOf(node, 'else') !== undefined;
  const keys = isElse ? ['else'] : ['when', 'then'];
  const fields = scope.reader.fields(node, {
    what: 'a case',
    keys: [...keys, 'title', 'source', 'quote', 'reason'],
    required: isElse ? [] : ['when'],
  });
  const [whenNode, resultNode] = [fields?.get('when'), childOf(node, isElse ? 'else' : 'then')];
  if (fields && !resultNode) scope.diagnostics.error(node, 'missing_key', 'a case needs "then"');
  if (isElse && !isLast) scope.diagnostics.error(node, 'invalid_value', '"else" must be the last case');
  const when = isElse ? undefined : whenNode ? readFormula(scope, whenNode, '"when"') : BROKEN;
  const formula = resultNode ? readFormula(scope, resultNode) : BROKEN;
  return {
    id: `${scope.name}/${index + 1}`,
    kind: 'case',
    at: node,
    title: fields?.text('title'),
    source: fields?.text('source'),
    quote: fields?.text('quote'),
    reason: scope.wordings.of(fields?.scalar('reason')),
    text: `${when ? `when ${oneLine(when)}` : 'otherwise'}, ${scope.name} is ${oneLine(formula)}`,
    condition: when ? deciding(when.expr, oneLine(when)) : TRUE,
    result: formula.expr,
    when,
    formula,
  };
}

export function* readCases(scope: ValueScope, node: DocumentNode): Steps<Definition> {
  const nodes = scope.reader.list(node, '"cases"');
  const cases = yield* mapInSteps(nodes, (item, index) => readCase(scope, item, index, index === nodes.length - 1));
  const type = unifyAll(cases.map(({ formula }) => formula.expr.type));
  const expr = firstArm(
    cases.map(({ condition, formula }) => ({ condition, result: formula.expr })),
    NOTHING,
    type,
  );
  return {
    kind: 'cases',
    type,
    expr: () => expr,
    choice: () => ({ at: node, mode: 'first', branches: cases }),
    text: `${scope.name} is given by the first of its ${cases.length} cases that holds`,
    trace(tracer, value) {
      for (const { id, condition, when, formula } of cases) {
        const holds = tracer.evaluate(condition);
        if (holds === UNKNOWN && when)
          return { text: `it is not known whether ${withValues(tracer, when)}`, taken: [] };
        if (holds !== true) continue;
        const result = [...new Set([scope.name, tracer.filled(formula), tracer.show(value)])].join(' = ');
        return { text: `${when ? withValues(tracer, when) : 'no other case holds'}, so ${result}`, taken: [id] };
      }
      return { text: `no case holds, so ${scope.name} is null`, taken: [] };
    },
  };
}
