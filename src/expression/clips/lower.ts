// Lowers CLIPS forms to the tree, checking names, counts and whatever types are known.
import { allDefined } from '../../common/collections.js';
import type { Diagnostics } from '../../common/diagnostics.js';
import { evaluationError } from '../../common/errors.js';
import { didYouMean, quote } from '../../common/names.js';
import { assign, call, choose, type Expr, FALSE, literal, read, sequence, type Variable } from '../tree.js';
import { ANY, INTEGER, NUMBER, STRING } from '../types.js';
import { asCondition, asParameter, asValue, symbolLiteral } from './convert.js';
import type { ClipsFunctions } from './functions.js';
import { CLIPS_FUNCTIONS, lowerSame } from './library.js';
import { MOMENT } from './moments.js';
import { type Form, isSymbol } from './parse.js';

export interface ClipsScope {
  readonly diagnostics: Diagnostics;
  readonly functions: ClipsFunctions;
  readonly isFragment: boolean;
  /** By name, with the question mark. */
  readonly variables: ReadonlyMap<string, Expr>;
  /** Only inside a deffunction: its parameters, and what `bind` adds. */
  readonly locals?: Map<string, Variable>;
  /** Told when a function is called that is not one of CLIPS's own. */
  readonly calls?: { functions: boolean };
}

type Lowered = Expr | undefined;
type SpecialForm = (form: Form, operands: readonly Form[], scope: ClipsScope) => Lowered;

const MOST_ARGUMENTS = 500;

function requireBound(value: unknown, name: string): unknown {
  if (value === undefined) throw evaluationError(`${name} is read before it is bound`);
  return value;
}

export function lowerVariable(form: Form & { text: string }, scope: ClipsScope): Lowered {
  const local = scope.locals?.get(form.text);
  if (local) return call({ apply: requireBound, mayFail: true }, [read(local), literal(form.text)], ANY);
  const known = [...scope.variables.keys(), ...(scope.locals?.keys() ?? [])];
  return (
    scope.variables.get(form.text) ??
    scope.diagnostics.error(form.at, 'unknown_name', `nothing binds ${quote(form.text)}${didYouMean(form.text, known)}`)
  );
}

/** The last form's value, or FALSE if there is none. */
export function lowerBody(forms: readonly Form[], scope: ClipsScope): Lowered {
  const steps = allDefined(forms.map((form) => lowerForm(form, scope)));
  return steps && sequence(steps.slice(0, -1), steps.at(-1) ?? FALSE);
}

function either(condition: Expr, a: Expr, b: Expr): Expr {
  const areAlike = a.type.kind === b.type.kind && (a.type === MOMENT) === (b.type === MOMENT);
  return areAlike ? choose(condition, a, b, a.type) : choose(condition, asValue(a), asValue(b), ANY);
}

const lowerIf: SpecialForm = (form, [test, keyword, ...rest], scope) => {
  if (test === undefined || !isSymbol(keyword, 'then')) {
    return scope.diagnostics.error(form.at, 'syntax', 'expected (if condition then ... else ...)');
  }
  const elseAt = rest.findIndex((item) => isSymbol(item, 'else'));
  const condition = lowerForm(test, scope);
  const whenTrue = lowerBody(elseAt < 0 ? rest : rest.slice(0, elseAt), scope);
  const otherwise = lowerBody(elseAt < 0 ? [] : rest.slice(elseAt + 1), scope);
  return condition && whenTrue && otherwise && either(asCondition(condition), whenTrue, otherwise);
};

const lowerSwitch: SpecialForm = (form, [subjectForm, ...clauses], scope) => {
  const misfit = (at: Form): undefined =>
    scope.diagnostics.error(at.at, 'syntax', 'expected (switch value (case value then ...) ... (default ...))');
  const subject = subjectForm ? lowerForm(subjectForm, scope) : misfit(form);
  if (subject === undefined) return undefined;
  const held = { name: 'subject' };
  const arms = clauses.map((clause, index): [Expr | null, Expr] | undefined => {
    const [head, ...rest] = clause.kind === 'list' ? clause.items : [];
    if (isSymbol(head, 'default') && index === clauses.length - 1) {
      const body = lowerBody(rest, scope);
      return body && [null, body];
    }
    if (!isSymbol(head, 'case') || rest[0] === undefined || !isSymbol(rest[1], 'then')) return misfit(clause);
    const value = lowerForm(rest[0], scope);
    const body = lowerBody(rest.slice(2), scope);
    return value && body && [lowerSame(read(held, subject.type), value, { ...scope, at: clause.at }), body];
  });
  const chosen = allDefined(arms)?.reduceRight(
    (later, [test, body]) => (test ? either(test, body, later) : body),
    FALSE,
  );
  return chosen && sequence([assign(held, subject)], chosen);
};

const lowerBind: SpecialForm = (form, [name, valueForm, extra], scope) => {
  if (scope.locals === undefined)
    return scope.diagnostics.error(form.at, 'unsupported', 'bind belongs in a deffunction');
  if (name?.kind !== 'variable' || !/^\?[^*]/.test(name.text) || valueForm === undefined || extra) {
    return scope.diagnostics.error(form.at, 'syntax', 'expected (bind ?name value)');
  }
  const value = lowerForm(valueForm, scope);
  const variable = scope.locals.get(name.text) ?? { name: name.text };
  scope.locals.set(name.text, variable);
  return value && assign(variable, asValue(value));
};

const lowerReturn: SpecialForm = (form, operands, scope) => {
  if (scope.locals === undefined || operands.length > 1) {
    return scope.diagnostics.error(form.at, 'syntax', 'return belongs in a deffunction, with at most one value');
  }
  const value = lowerBody(operands, scope);
  return value && { kind: 'return', value: asValue(value), type: ANY };
};

export const SPECIAL_FORMS: ReadonlyMap<string, SpecialForm> = new Map([
  ['if', lowerIf],
  ['switch', lowerSwitch],
  ['bind', lowerBind],
  ['return', lowerReturn],
]);

function lowerCall(name: string, form: Form, operands: readonly Form[], scope: ClipsScope): Lowered {
  const { diagnostics, functions } = scope;
  const callee = functions.get(name.replace(/^MAIN::/, ''));
  const given = allDefined(operands.map((operand) => lowerForm(operand, scope)));
  if (callee === undefined) {
    if (scope.isFragment) return undefined;
    const message = `the function ${quote(name)} is neither in the supported part of CLIPS nor defined in this ruleset`;
    return diagnostics.error(form.at, 'unknown_name', message + didYouMean(name, functions.keys()));
  }
  if (scope.calls && !CLIPS_FUNCTIONS.has(name)) scope.calls.functions = true;
  const { parameters, rest } = callee;
  if (operands.length < parameters.length || (rest === undefined && operands.length > parameters.length)) {
    const wanted = `${rest ? 'at least ' : ''}${parameters.length} argument${parameters.length === 1 ? '' : 's'}`;
    return diagnostics.error(form.at, 'type_mismatch', `${name} takes ${wanted}, not ${operands.length}`);
  }
  if (given === undefined) return undefined;
  const args = allDefined(
    given.map((arg, index) => {
      const parameter = parameters[index] ?? rest ?? 'value';
      const message = `argument ${index + 1} of ${name} must be of type ${parameter}, not ${arg.type.kind}`;
      return (
        asParameter(arg, parameter, name) ?? diagnostics.error((operands[index] ?? form).at, 'type_mismatch', message)
      );
    }),
  );
  return args && callee.lower(args, { at: form.at, diagnostics, isFragment: scope.isFragment }, given);
}

function doubtNumber({ text, at }: Form & { text: string }, diagnostics: Diagnostics): void {
  if (/^0\d+$/.test(text))
    diagnostics.doubt(
      at,
      'suspicious_text',
      `${text} is read as the number ${Number(text)}; for text, write "${text}"`,
    );
}

function doubtSymbol({ text, at }: Form & { text: string }, diagnostics: Diagnostics): void {
  const doubt = (mend: string): void =>
    diagnostics.doubt(at, 'suspicious_text', `${text} is read as a symbol, just as it stands; ${mend}`);
  if (/^[“”„«‘’‚']/.test(text)) doubt('for text, use "straight double quotes"');
  else if (/^[-+]?\d+(,\d+)+(\.\d+)?$/.test(text)) doubt('write a number without commas');
  else if (/.,$/.test(text)) doubt('CLIPS has no commas between items');
}

export function lowerForm(form: Form, scope: ClipsScope): Lowered {
  switch (form.kind) {
    case 'integer':
    case 'float': {
      const value = Number(form.text);
      if (form.kind === 'integer' ? !Number.isSafeInteger(value) : !Number.isFinite(value)) {
        return scope.diagnostics.error(form.at, 'invalid_value', `${quote(form.text)} is too large to hold exactly`);
      }
      doubtNumber(form, scope.diagnostics);
      return literal(value, form.kind === 'integer' ? INTEGER : NUMBER);
    }
    case 'string':
      return literal(form.text, STRING);
    case 'symbol':
      doubtSymbol(form, scope.diagnostics);
      return symbolLiteral(form.text);
    case 'variable':
      return lowerVariable(form, scope);
    case 'list': {
      const [head, ...operands] = form.items;
      if (head?.kind !== 'symbol')
        return scope.diagnostics.error(form.at, 'syntax', 'expected a function name after "("');
      if (operands.length > MOST_ARGUMENTS) {
        return scope.diagnostics.error(form.at, 'limit_exceeded', `a call may have ${MOST_ARGUMENTS} arguments`);
      }
      const special = SPECIAL_FORMS.get(head.text);
      return special ? special(form, operands, scope) : lowerCall(head.text, form, operands, scope);
    }
  }
}
