// The decisions, inputs, knowledge models and services of a set of files, and what each requires.
import type { Diagnostics } from '../common/diagnostics.js';
import { quote } from '../common/names.js';
import type { XmlElement } from '../formats/xml/element.js';
import { childNamed, childrenNamed, type DmnFile, nameOf } from './elements.js';

const KINDS = ['inputData', 'decision', 'businessKnowledgeModel', 'decisionService'] as const;

export const BOXED = [
  'literalExpression',
  'decisionTable',
  'context',
  'invocation',
  'functionDefinition',
  'relation',
  'list',
  'conditional',
  'filter',
  'for',
  'some',
  'every',
];

export interface DmnNode {
  readonly kind: (typeof KINDS)[number];
  readonly file: DmnFile;
  readonly element: XmlElement;
  readonly variable: XmlElement | undefined;
  readonly id: string;
  readonly name: string;
  /** The names of the imports that lead to its file, each with its dot. */
  readonly prefix: string;
  /** A decision's expression, or a knowledge model's function. */
  readonly logic: XmlElement | undefined;
  /** For a service, its output decisions. */
  readonly requires: DmnNode[];
  /** For a service: its input data, and then its input decisions. */
  readonly parameters: DmnNode[];
}

/** A decision with no logic is one that a person makes, so the caller gives it. */
export function isGiven({ kind, logic }: DmnNode): boolean {
  return kind === 'inputData' || (kind === 'decision' && logic === undefined);
}

/** The first file, and all that it imports, each with its prefix. */
export function filesFrom(start: DmnFile): Map<DmnFile, string> {
  const prefixes = new Map([[start, '']]);
  for (const [file, prefix] of prefixes)
    for (const [name, imported] of file.imports)
      if (!prefixes.has(imported)) prefixes.set(imported, name === '' ? prefix : `${prefix}${name}.`);
  return prefixes;
}

function nodeOf(file: DmnFile, prefix: string, element: XmlElement): DmnNode {
  const kind = element.name as DmnNode['kind'];
  const [variable, id] = [childNamed(element, 'variable'), nameOf(element, 'id')];
  const logic = kind === 'decision' ? childNamed(element, ...BOXED) : childNamed(element, 'encapsulatedLogic');
  const name = nameOf(element) || nameOf(variable) || id;
  return { kind, file, element, variable, id, name, prefix, logic, requires: [], parameters: [] };
}

export function readGraph(start: DmnFile, diagnostics: Diagnostics): DmnNode[] {
  const nodes = [...filesFrom(start)].flatMap(([file, prefix]) =>
    childrenNamed(file.root, ...KINDS).map((element) => nodeOf(file, prefix, element)),
  );
  const addressOf = ({ root }: DmnFile, id: string): string => `${nameOf(root, 'namespace')}#${id}`;
  const byAddress = new Map<string, DmnNode>();
  for (const node of nodes) {
    const address = addressOf(node.file, node.id);
    if (node.name === '') diagnostics.error(node.element, 'missing_key', `<${node.kind}> needs a name`);
    else if (node.id !== '' && byAddress.has(address))
      diagnostics.error(
        node.element,
        'duplicate_name',
        `${quote(node.name)} has the id ${quote(node.id)}, which is taken`,
      );
    byAddress.set(address, node);
  }
  for (const node of nodes) {
    const { element, file } = node;
    const resolve = (reference: XmlElement): DmnNode[] => {
      const href = nameOf(reference, 'href');
      const found = byAddress.get(href.indexOf('#') > 0 ? href : addressOf(file, href.replace('#', '')));
      if (found) return [found];
      diagnostics.error(
        reference,
        'unknown_name',
        `${quote(node.name)} requires ${quote(href)}, and nothing has that id`,
      );
      return [];
    };
    const required = childrenNamed(element, 'informationRequirement', 'knowledgeRequirement').flatMap((requirement) =>
      childrenNamed(requirement, 'requiredDecision', 'requiredInput', 'requiredKnowledge'),
    );
    for (const other of [...required, ...childrenNamed(element, 'outputDecision')].flatMap(resolve))
      if (other !== node || node.kind !== 'businessKnowledgeModel') node.requires.push(other);
    for (const name of ['inputData', 'inputDecision'])
      for (const other of childrenNamed(element, name).flatMap(resolve)) node.parameters.push(other);
  }
  return nodes;
}

/** `wanted` and all that they require, each after its own requirements. It goes no further than a stop. */
export function inOrder(
  wanted: readonly DmnNode[],
  isStop: (node: DmnNode) => boolean,
  diagnostics: Diagnostics,
): DmnNode[] {
  const done = new Set<DmnNode>();
  const path = new Map<DmnNode, Iterator<DmnNode>>();
  const stack: DmnNode[] = [];
  const enter = (node: DmnNode): void => {
    if (done.has(node)) return;
    if (path.has(node)) {
      const circle = [...stack.slice(stack.indexOf(node)), node].map(({ name }) => name);
      diagnostics.error(node.element, 'cycle', `${quote(node.name)} depends on itself: ${circle.join(' needs ')}`);
      return;
    }
    path.set(node, (isStop(node) ? [] : node.requires).values());
    stack.push(node);
  };
  for (const start of wanted) {
    enter(start);
    for (let node = stack.at(-1); node; node = stack.at(-1)) {
      const next = path.get(node)?.next();
      if (next && !next.done) enter(next.value);
      else done.add(stack.pop() as DmnNode);
    }
  }
  return [...done];
}
