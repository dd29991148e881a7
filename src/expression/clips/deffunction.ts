// Functions that a ruleset defines in CLIPS.
import type { Diagnostics } from '../../common/diagnostics.js';
import { present } from '../../common/errors.js';
import type { Position } from '../../common/position.js';
import { type Compiled, compileExpression } from '../generate.js';
import type { Run } from '../run.js';
import { childrenOf, contains, type Expr, type Variable } from '../tree.js';
import { ANY } from '../types.js';
import { asValue } from './convert.js';
import { type ClipsFunction, nativeFunction } from './functions.js';
import { type ClipsScope, lowerBody } from './lower.js';
import { type Form, isSymbol } from './parse.js';

export interface Deffunction {
  readonly name: string;
  readonly at: Position;
  readonly callable: ClipsFunction;
  /** A second pass, once every name is known, so that functions may call themselves and each other. */
  compile(scope: Pick<ClipsScope, 'functions' | 'isFragment'>): void;
}

function sizeOf(expr: Expr): number {
  return childrenOf(expr).reduce((size, child) => size + sizeOf(child), 1);
}

export function declareFunction(form: Form, diagnostics: Diagnostics): Deffunction | undefined {
  const [keyword, name, ...rest] = form.kind === 'list' ? form.items : [];
  const [parameterList, ...body] = rest[0]?.kind === 'string' ? rest.slice(1) : rest;
  if (!isSymbol(keyword, 'deffunction') || name?.kind !== 'symbol' || parameterList?.kind !== 'list') {
    return diagnostics.error(form.at, 'syntax', 'expected (deffunction name (?parameter ...) body ...)');
  }
  const locals = new Map<string, Variable>();
  for (const parameter of parameterList.items) {
    if (parameter.kind !== 'variable' || !parameter.text.startsWith('?') || locals.has(parameter.text)) {
      const message = 'each parameter must be a different ?name; $?rest parameters are not supported';
      return diagnostics.error(parameter.at, 'unsupported', message);
    }
    locals.set(parameter.text, { name: parameter.text });
  }
  const parameters = [...locals.values()];
  let compiled: Compiled | undefined;
  let cost = 0;
  const apply = (run: Run, ...args: unknown[]): unknown => {
    run.enter();
    run.spend(cost);
    const result = present(compiled)(run, ...args);
    run.leave();
    return result;
  };
  const kinds = parameters.map(() => 'value' as const);
  return {
    name: name.text.replace(/^.*::/, ''),
    at: name.at,
    callable: nativeFunction(kinds, ANY, { apply, needsRun: true, mayFail: true }),
    compile(scope): void {
      const lowered = lowerBody(body, { ...scope, diagnostics, variables: new Map(), locals });
      if (lowered === undefined) return;
      if (contains(lowered, (part) => part.kind === 'variable' && part.variable.isAmbient === true)) {
        diagnostics.error(
          name.at,
          'unsupported',
          'a deffunction cannot look at other facts; call that function in the test itself',
        );
      }
      cost = sizeOf(lowered) >> 2;
      compiled = compileExpression(parameters, asValue(lowered));
    },
  };
}
