// A value that is one expression, or the first of several that is not null.

import type { DocumentNode } from '../../common/document.js';
import { mapInSteps, type Steps } from '../../common/steps.js';
import { type Formula, readFormula } from '../../expression/feel/index.js';
import { compare, type Expr, firstArm, NOTHING, UNKNOWN } from '../../expression/tree.js';
import { unifyAll } from '../../expression/types.js';
import type { Definition } from '../model.js';
import { oneLine, type ValueScope } from './kind.js';

export function definitionOf(name: string, formula: Formula): Definition {
  return {
    kind: 'expression',
    type: formula.expr.type,
    expr: () => formula.expr,
    text: `${name} is ${oneLine(formula)}`,
    trace: (tracer, value) => ({
      text: [...new Set([name, oneLine(formula), tracer.filled(formula), tracer.show(value)])].join(' = '),
    }),
  };
}

export function readExpression(scope: ValueScope, node: DocumentNode): Definition {
  return definitionOf(scope.name, readFormula(scope, node));
}

export function* readFirst(scope: ValueScope, node: DocumentNode): Steps<Definition> {
  const options = yield* mapInSteps(scope.reader.list(node, '"first"'), (item) => readFormula(scope, item));
  const type = unifyAll(options.map(({ expr }) => expr.type));
  const expr: Expr = firstArm(
    options.map((option) => ({ condition: compare('!=', option.expr, NOTHING), result: option.expr })),
    NOTHING,
    type,
  );
  return {
    kind: 'first',
    type,
    expr: () => expr,
    text: `${scope.name} is the first of these that is not null: ${options.map(oneLine).join('; ')}`,
    trace(tracer, value) {
      const chosen = options.find((option) => tracer.evaluate(option.expr) !== null);
      if (chosen === undefined) return { text: 'every alternative is null' };
      return {
        text:
          value === UNKNOWN
            ? `${oneLine(chosen)} is unknown`
            : `the first that is not null is ${oneLine(chosen)}, which is ${tracer.show(value)}`,
      };
    },
  };
}
