// The types that a DMN file names: FEEL's own, and its item definitions.
import { getOrAdd } from '../common/collections.js';
import type { Diagnostics } from '../common/diagnostics.js';
import { didYouMean, quote } from '../common/names.js';
import { SUBJECT } from '../expression/declared/declared.js';
import { readTests } from '../expression/feel/index.js';
import { type Conforms, FEEL_TYPES } from '../expression/feel/lower/instances.js';
import { Context, isList } from '../expression/feel/runtime/values.js';
import { compileExpression } from '../expression/generate.js';
import { type Expr, read } from '../expression/tree.js';
import { ANY, type Kind, listType, type Type } from '../expression/types.js';
import type { XmlElement } from '../formats/xml/element.js';
import { childNamed, childrenNamed, type DmnFile, nameOf, sourceOf } from './elements.js';

/** Allowed values. */
export interface Allowed {
  readonly text: string;
  /** Whether a value that is cheap to repeat is among them. */
  test(subject: Expr): Expr;
  readonly holds: Conforms;
  /** If they are a list of texts. */
  readonly texts: readonly string[] | undefined;
}

export interface DmnType {
  readonly name: string;
  readonly type: Type;
  /** For a value that is not null. As in `instance of`, allowed values do not count. */
  readonly isInstance: Conforms;
  /** The same, with the allowed values of the whole and of its parts. */
  readonly conforms: Conforms;
  readonly allowed: readonly Allowed[];
  readonly item?: DmnType;
  readonly fields?: ReadonlyMap<string, DmnType>;
  /** For a function. */
  readonly returns?: DmnType;
  readonly isWhole?: boolean;
  /** For the place where a type holds itself. */
  readonly itself?: () => DmnType;
  /** How many parts it has when written out. */
  readonly size: number;
}

/** Types share parts, so that a short file could describe an endless schema. */
const LARGEST = 10_000;
const DEEPEST = 64;

function builtIn(name: string, kind: Kind, check = FEEL_TYPES.get(name) as Conforms): DmnType {
  return { name, type: { kind } as Type, isInstance: check, conforms: check, allowed: [], size: 1 };
}

export const ANY_TYPE = builtIn('Any', 'any');
const NUMBER_TYPE = builtIn('number', 'number');
const DAYS = builtIn('days and time duration', 'duration');
const MONTHS = builtIn('years and months duration', 'duration');
const DATE_AND_TIME = builtIn('date and time', 'datetime');
const WHOLE: DmnType = { ...NUMBER_TYPE, isWhole: true };

/** In lower case. Beside FEEL's names are those of XML Schema and of Camunda. */
export const BUILT_IN_TYPES: ReadonlyMap<string, DmnType> = new Map<string, DmnType>([
  ...(['boolean', 'string', 'date', 'time', 'context', 'function', 'range'] as const).map((kind): [string, DmnType] => [
    kind,
    builtIn(kind, kind),
  ]),
  ...[ANY_TYPE, NUMBER_TYPE, DAYS, MONTHS, DATE_AND_TIME].map((type): [string, DmnType] => [
    type.name.toLowerCase(),
    type,
  ]),
  ['list', { ...builtIn('list', 'list'), type: listType(ANY), item: ANY_TYPE }],
  [
    'duration',
    builtIn('duration', 'duration', (value, run) => DAYS.conforms(value, run) || MONTHS.conforms(value, run)),
  ],
  ['<undefined>', ANY_TYPE],
  ['datetime', DATE_AND_TIME],
  ['daytimeduration', DAYS],
  ['yearmonthduration', MONTHS],
  ['double', NUMBER_TYPE],
  ['decimal', NUMBER_TYPE],
  ['integer', WHOLE],
  ['int', WHOLE],
  ['long', WHOLE],
]);

type Check = 'isInstance' | 'conforms';

function withChecks(parts: Omit<DmnType, Check>, checkOf: (which: Check) => Conforms): DmnType {
  const counted =
    (check: Conforms): Conforms =>
    (value, run) => {
      run.enter();
      const fits = check(value, run);
      run.leave();
      return fits;
    };
  return { ...parts, isInstance: counted(checkOf('isInstance')), conforms: counted(checkOf('conforms')) };
}

function listOf(name: string, item: DmnType): DmnType {
  return withChecks(
    { name, type: listType(item.type), item, allowed: [], size: item.size + 1 },
    (which) => (value, run) => {
      run.spend(isList(value) ? value.length : 0);
      return isList(value) && value.every((part) => part === null || item[which](part, run));
    },
  );
}

function structureOf(name: string, fields: ReadonlyMap<string, DmnType>): DmnType {
  const parts = [...fields];
  const type: Type = { kind: 'context', fields: new Map(parts.map(([key, field]) => [key, field.type])) };
  const size = parts.reduce((sum, [, field]) => sum + field.size, 1);
  return withChecks({ name, type, fields, allowed: [], size }, (which) => (value, run) => {
    run.spend(parts.length);
    return parts.every(([key, field]) => {
      const part = value instanceof Context ? value.get(key) : undefined;
      return part === null || (part !== undefined && field[which](part, run));
    });
  });
}

function textsOf(condition: Expr): string[] | undefined {
  const parts = condition.kind === 'or' ? condition.operands : [condition];
  const texts = parts.map((part) =>
    part.kind === 'compare' && part.operator === '=' && part.right.kind === 'literal' ? part.right.value : undefined,
  );
  return texts.every((text) => typeof text === 'string') ? texts : undefined;
}

export function readAllowed(element: XmlElement, type: Type, diagnostics: Diagnostics): Allowed | undefined {
  const source = sourceOf(element);
  if (source.text === '' || source.text === '-') return undefined;
  const scope = { diagnostics, names: { find: () => undefined, all: () => [] }, parserNames: [], isLenient: true };
  const test = (subject: Expr): Expr => readTests(scope, source, { ...subject, type }).expr;
  const condition = test(read(SUBJECT));
  const compiled = compileExpression([SUBJECT], condition);
  return { text: source.text, test, holds: (value, run) => compiled(run, value) === true, texts: textsOf(condition) };
}

function restricted(base: DmnType, allowed: Allowed | undefined): DmnType {
  if (allowed === undefined) return base;
  return {
    ...base,
    type: allowed.texts && base.type.kind === 'string' ? { kind: 'string', values: allowed.texts } : base.type,
    allowed: [...base.allowed, allowed],
    conforms: (value, run) => base.conforms(value, run) && allowed.holds(value, run),
  };
}

export class Types {
  private readonly read = new Map<XmlElement, DmnType>();
  private readonly reading = new Set<XmlElement>();
  private readonly visible = new Map<DmnFile, Map<string, readonly [DmnFile, XmlElement]>>();
  private readonly checks = new Map<DmnFile, Map<string, Conforms>>();

  constructor(private readonly diagnostics: Diagnostics) {}

  private definitionsIn(file: DmnFile): Map<string, readonly [DmnFile, XmlElement]> {
    const own = (prefix: string, owner: DmnFile): [string, readonly [DmnFile, XmlElement]][] =>
      childrenNamed(owner.root, 'itemDefinition').map((element) => [prefix + nameOf(element), [owner, element]]);
    return getOrAdd(this.visible, file, () => {
      const imported = file.imports.flatMap(([name, other]) => own(name && `${name}.`, other));
      return new Map([...imported, ...own('', file)]);
    });
  }

  /** For `instance of`. */
  checksIn(file: DmnFile): ReadonlyMap<string, Conforms> {
    return getOrAdd(this.checks, file, () => {
      const definitions = [...this.definitionsIn(file)];
      return new Map(definitions.map(([name, [owner, element]]) => [name, this.defined(owner, element).isInstance]));
    });
  }

  /** That of an element's `typeRef`. */
  of(file: DmnFile, element: XmlElement | undefined, attribute = 'typeRef'): DmnType {
    return element ? this.named(file, element, nameOf(element, attribute)) : ANY_TYPE;
  }

  private named(file: DmnFile, at: XmlElement, reference: string): DmnType {
    const definitions = this.definitionsIn(file);
    // In DMN 1.1 a name has an XML prefix.
    const [, prefix = '', name = reference] = /^([\w.-]+):(.+)$/.exec(reference) ?? [];
    const imported = file.imports.find(
      ([, { root }]) => prefix && nameOf(root, 'namespace') === at.prefixes.get(prefix),
    );
    const found = definitions.get(reference) ?? (imported ? this.definitionsIn(imported[1]) : definitions).get(name);
    if (found) return this.defined(...found);
    const known = name === '' ? ANY_TYPE : BUILT_IN_TYPES.get(name.toLowerCase());
    if (known === undefined) {
      const hint = didYouMean(name, [...definitions.keys(), ...BUILT_IN_TYPES.keys()]);
      this.diagnostics.warn(at, 'unknown_name', `there is no type ${quote(reference)}, so any value is taken${hint}`);
    }
    return known ?? ANY_TYPE;
  }

  private defined(file: DmnFile, element: XmlElement): DmnType {
    const name = nameOf(element);
    if (this.reading.has(element)) {
      const itself = (): DmnType => this.read.get(element) ?? ANY_TYPE;
      return withChecks({ ...ANY_TYPE, name, itself }, (which) => (value, run) => itself()[which](value, run));
    }
    return getOrAdd(this.read, element, () => {
      const type = this.reading.add(element).size > DEEPEST ? undefined : this.readDefinition(file, element, name);
      this.reading.delete(element);
      if (type?.itself) this.diagnostics.error(element, 'cycle', `the type ${quote(name)} is defined as itself`);
      else if (type && type.size <= LARGEST) return type;
      else {
        const message = `the type ${quote(name)} has more than ${LARGEST} parts or ${DEEPEST} levels`;
        this.diagnostics.error(element, 'limit_exceeded', message);
      }
      return ANY_TYPE;
    });
  }

  private readDefinition(file: DmnFile, element: XmlElement, name: string): DmnType {
    const single = this.readSingle(file, element, name);
    const allowedBy = (child: string, { type }: DmnType): Allowed | undefined => {
      const values = childNamed(element, child);
      return values && readAllowed(values, type.kind === 'string' ? { kind: 'string' } : type, this.diagnostics);
    };
    const item = restricted(single, allowedBy('allowedValues', single));
    const whole = element.attributes.get('isCollection') === 'true' ? listOf(name, item) : item;
    const type = restricted(whole, allowedBy('typeConstraint', whole));
    return element.name === 'itemDefinition' ? { ...type, name } : type;
  }

  private readSingle(file: DmnFile, element: XmlElement, name: string): DmnType {
    const signature = childNamed(element, 'functionItem');
    if (signature) return { ...builtIn('function', 'function'), returns: this.of(file, signature, 'outputTypeRef') };
    const components = childrenNamed(element, 'itemComponent');
    if (components.length > 0)
      return structureOf(
        name,
        new Map(components.map((part) => [nameOf(part), this.readDefinition(file, part, nameOf(part))])),
      );
    const reference = childNamed(element, 'typeRef');
    return reference ? this.named(file, reference, reference.text.trim()) : this.of(file, element);
  }
}
