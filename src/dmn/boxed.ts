// Lowers any boxed expression.
import { quote } from '../common/names.js';
import type { Steps } from '../common/steps.js';
import { BROKEN } from '../expression/feel/index.js';
import { invocationOf } from '../expression/feel/lower/calls.js';
import { contextOf, listOf } from '../expression/feel/lower/collections.js';
import { extended } from '../expression/feel/lower/context.js';
import { type Expr, NOTHING, noted } from '../expression/tree.js';
import type { XmlElement } from '../formats/xml/element.js';
import { definitionOf } from '../model/kinds/expression.js';
import {
  Block,
  exprOf,
  formulaOf,
  inside,
  isClosed,
  type Logic,
  logicOf,
  MOST_ELEMENTS,
  mapped,
  type Scope,
} from './assembly.js';
import { coerced, nullBecause } from './coercion.js';
import { checkLanguage, childNamed, childrenNamed, descendantsOf, nameOf, sourceOf } from './elements.js';
import { type Callable, functionValue, recursive } from './functions.js';
import { BOXED } from './graph.js';
import { type PartReader, readConditional, readFilter, readIterator } from './iterators.js';
import { readTable } from './table.js';
import { ANY_TYPE, type DmnType } from './types.js';

/** The type that a value is held to. */
export function declaredType(
  { assembly, file }: Pick<Scope, 'assembly' | 'file'>,
  element: XmlElement | undefined,
): DmnType {
  return file.isCamunda ? ANY_TYPE : assembly.library.types.of(file, element);
}

export function heldTo(logic: Logic, type: DmnType, { path }: Pick<Scope, 'path'>): Logic {
  return mapped(logic, (value) => coerced(value, type, quote(path)));
}

/** A part with no name of its own. */
function* readPart(scope: Scope, label: string, element: XmlElement | undefined, names = scope.names): Steps<Expr> {
  const inner = inside(scope, label, names);
  return element ? exprOf(inner, element, yield* readBoxed(inner, element)) : NOTHING;
}

const isBlank = (element: XmlElement): boolean => element.name === 'literalExpression' && sourceOf(element).text === '';

function* readList(scope: Scope, element: XmlElement): Steps<Expr[]> {
  const items: Expr[] = [];
  for (const item of childrenNamed(element, ...BOXED))
    items.push(isBlank(item) ? NOTHING : yield* readPart(scope, `${items.length + 1}`, item));
  return items;
}

function* readRelation(scope: Scope, relation: XmlElement): Steps<Expr> {
  const keys = childrenNamed(relation, 'column').map((column) => nameOf(column));
  const rows: Expr[] = [];
  for (const row of childrenNamed(relation, 'row')) {
    const cells = yield* readList(scope, row);
    if (cells.length === keys.length) rows.push(contextOf(keys, cells));
    else {
      const message = `this row of ${quote(scope.path)} has ${cells.length} cells, for ${keys.length} columns`;
      scope.assembly.diagnostics.error(row, 'invalid_value', message);
    }
  }
  return listOf(rows);
}

function isFunction(element: XmlElement): boolean {
  return element.name === 'functionDefinition' || /^function\s*\(/.test(sourceOf(element).text);
}

/** An entry with no name is the result. */
function* readContext(scope: Scope, context: XmlElement): Steps<Logic> {
  const block = new Block();
  const entries = new Map<string, Expr>();
  const names = extended(scope.names, entries);
  for (const entry of childrenNamed(context, 'contextEntry')) {
    const [variable, element] = [childNamed(entry, 'variable'), childNamed(entry, ...BOXED)];
    const key = nameOf(variable);
    const own =
      key === '' ? { ...scope, names } : { ...inside(scope, key, names), type: declaredType(scope, variable) };
    const lower = (inner: Scope): Steps<Logic> => readBoxed(inner, element);
    if (key === '') return block.close(scope, entry, yield* lower(own));
    if (entries.has(key))
      scope.assembly.diagnostics.error(
        entry,
        'duplicate_name',
        `${quote(scope.path)} has the entry ${quote(key)} twice`,
      );
    const logic = yield* element && isFunction(element) ? recursive(own, key, lower) : lower(own);
    entries.set(key, block.share(own, entry, heldToVariable(logic, own)));
  }
  const whole = contextOf([...entries.keys()], [...entries.values()]);
  const words = `a context of ${[...entries.keys()].join(', ')}`;
  return block.close(
    scope,
    context,
    logicOf(scope, words, isClosed(whole) ? noted(whole, { fields: entries }) : whole),
  );
}

/** Older tools give a function's variable the type of its result. */
export function heldToVariable(logic: Logic, scope: Scope): Logic {
  return logic.type.kind === 'function' ? logic : heldTo(logic, scope.type ?? ANY_TYPE, scope);
}

function* readInvocation(scope: Scope, invocation: XmlElement): Steps<Logic> {
  const target = childNamed(invocation, ...BOXED);
  const name = target ? sourceOf(target).text.replace(/\s+/g, ' ') : '';
  const callee = scope.names.find(name) ?? (yield* readPart(scope, 'function', target));
  const [args, names]: [Expr[], string[]] = [[], []];
  for (const binding of childrenNamed(invocation, 'binding')) {
    const parameter = nameOf(childNamed(binding, 'parameter'));
    args.push(yield* readPart(scope, parameter, childNamed(binding, ...BOXED)));
    names.push(parameter);
  }
  if (target === undefined)
    scope.assembly.diagnostics.error(
      invocation,
      'missing_key',
      `the invocation in ${quote(scope.path)} names no function`,
    );
  return logicOf(scope, `${name}(${names.join(', ')})`, invocationOf(callee, args, names));
}

/** `returns` is what its declaration says of its result. */
export function callableOf(scope: Scope, definition: XmlElement, returns = ANY_TYPE): Callable {
  const kind = nameOf(definition, 'kind') || nameOf(definition, 'drools:kind') || 'FEEL';
  const isFeel = /^F(EEL)?$/i.test(kind);
  if (!isFeel)
    scope.assembly.diagnostics.error(
      definition,
      'unsupported',
      `${quote(scope.path)} is a ${kind} function; only FEEL can be run`,
    );
  const element = isFeel ? childNamed(definition, ...BOXED) : undefined;
  return {
    at: definition,
    parameters: childrenNamed(definition, 'formalParameter').map((parameter) => [
      nameOf(parameter),
      declaredType(scope, parameter),
    ]),
    size: [...descendantsOf(definition)].length,
    *body(inner) {
      return heldTo(yield* readBoxed({ ...inner, type: returns }, element), returns, inner);
    },
  };
}

function* readKind(scope: Scope, element: XmlElement): Steps<Logic> {
  const { diagnostics } = scope.assembly;
  const part: PartReader = (child, names) => {
    const inner = childNamed(childNamed(element, child), ...BOXED);
    if (inner === undefined)
      diagnostics.error(element, 'missing_key', `<${element.name}> in ${quote(scope.path)} needs <${child}>`);
    return readPart(scope, child, inner, names);
  };
  switch (element.name) {
    case 'literalExpression':
      return definitionOf(
        scope.name,
        checkLanguage(element, 'expressionLanguage', diagnostics) ? formulaOf(scope, sourceOf(element)) : BROKEN,
      );
    case 'decisionTable':
      return yield* readTable(scope, element);
    case 'context':
      return yield* readContext(scope, element);
    case 'invocation':
      return yield* readInvocation(scope, element);
    case 'functionDefinition':
      return yield* functionValue(scope, callableOf(scope, element));
    case 'relation':
      return logicOf(scope, 'a relation', yield* readRelation(scope, element));
    case 'list':
      return logicOf(scope, 'a list', listOf(yield* readList(scope, element)));
    case 'conditional':
      return logicOf(scope, 'a conditional', yield* readConditional(scope, element, part));
    case 'filter':
      return logicOf(scope, 'a filter', yield* readFilter(scope, element, part));
    default:
      return logicOf(scope, `a "${element.name}" loop`, yield* readIterator(scope, element, part));
  }
}

export function* readBoxed(scope: Scope, element: XmlElement | undefined): Steps<Logic> {
  const { library, diagnostics } = scope.assembly;
  if (element === undefined || library.elementsLeft < 0) return logicOf(scope, 'null', NOTHING);
  library.elementsLeft -= element.children.reduce((count, child) => count + 1 + child.children.length, 1);
  if (library.elementsLeft < 0) {
    const message = `with its services and calls written out, the model has more than ${MOST_ELEMENTS} expressions and cells`;
    return logicOf(scope, 'null', diagnostics.error(element, 'limit_exceeded', message) ?? NOTHING);
  }
  if (isBlank(element)) {
    const mark = diagnostics.mark();
    diagnostics.doubt(element, 'missing_key', `the expression of ${quote(scope.path)} is empty, so it is null`);
    return logicOf(scope, 'null', nullBecause(diagnostics.claim(mark, undefined).join()));
  }
  const logic = yield* readKind(scope, element);
  yield;
  // Tools disagree on whether a table's own type is that of one result or of all.
  const isTyped = element.name !== 'decisionTable' && logic.type.kind !== 'function';
  return isTyped ? heldTo(logic, declaredType(scope, element), scope) : logic;
}
