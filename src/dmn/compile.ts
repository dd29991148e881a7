// Compiles a DMN file, with those that it imports, to a model.
import { getOrAdd } from '../common/collections.js';
import { Diagnostics } from '../common/diagnostics.js';
import { quote } from '../common/names.js';
import type { Steps } from '../common/steps.js';
import { namesForParser } from '../expression/feel/parse.js';
import { assembleModel, cellOf } from '../model/assemble.js';
import type { Input, Model, ModelValue } from '../model/model.js';
import { Assembly, type Library, logicOf, MOST_ELEMENTS, readsOf, type Survey } from './assembly.js';
import { heldTo } from './boxed.js';
import { checkLanguage, childNamed, type DmnFile, descendantsOf, descriptionOf, nameOf } from './elements.js';
import { type DmnNode, filesFrom, inOrder, isGiven, readGraph } from './graph.js';
import { declaredOf, leavesOf } from './inputs.js';
import { outputNamesOf, takesFreeNames } from './names.js';
import { type Graph, NodeReader } from './nodes.js';
import { ANY_TYPE, type DmnType, Types } from './types.js';

/** The whole file, or one of its services. */
interface Part {
  readonly wanted: readonly DmnNode[];
  /** Inputs even if nothing reads them. */
  readonly parameters: readonly DmnNode[];
  /** The type of its result. */
  readonly returns: DmnType;
}

function* parserNamesOf(files: Iterable<DmnFile>): Steps<string[]> {
  const names = new Set<string>();
  let count = 0;
  for (const { root } of files)
    for (const element of descendantsOf(root)) {
      names.add(nameOf(element)).add(nameOf(element, 'iteratorVariable'));
      if (element.name === 'decision') names.add(nameOf(element, 'id'));
      if (++count % 1000 === 0) yield;
    }
  return namesForParser(names);
}

/** Camunda lets two decisions share a name. The later one then goes by its id. */
function graphOf(nodes: readonly DmnNode[], diagnostics: Diagnostics): Graph {
  const names = new Map<DmnNode, string>();
  const taken = new Set<string>();
  const inputs = new Map<DmnFile, Map<string, DmnNode>>();
  for (const node of [
    ...nodes.filter(({ kind }) => kind === 'decision'),
    ...nodes.filter(({ kind }) => kind !== 'decision'),
  ]) {
    const { kind, file, name, id, prefix, element } = node;
    if (kind === 'inputData') getOrAdd(inputs, file, () => new Map()).set(name, node);
    const wanted = kind === 'inputData' ? name : prefix + name;
    if (taken.has(wanted) && kind === 'decision' && !file.isCamunda)
      diagnostics.error(element, 'duplicate_name', `two decisions are named ${quote(name)}`);
    const own = taken.has(wanted) && kind !== 'inputData' ? prefix + id : wanted;
    if (kind !== 'inputData') taken.add(own);
    names.set(node, own);
  }
  return { nameOf: (node) => names.get(node) ?? node.name, inputsIn: (file) => inputs.get(file) ?? new Map() };
}

class PartCompiler {
  private readonly order: readonly DmnNode[];
  private readonly declared: readonly DmnNode[];

  constructor(
    private readonly library: Library,
    private readonly graph: Graph,
    private readonly nodes: readonly DmnNode[],
    private readonly part: Part,
    private readonly diagnostics: Diagnostics,
  ) {
    const isInput = (node: DmnNode): boolean => isGiven(node) || part.parameters.includes(node);
    this.order = inOrder(part.wanted, isInput, diagnostics);
    const files = new Set(this.order.map(({ file }) => file));
    const unlinked = nodes.filter(({ kind, file }) => kind === 'inputData' && files.has(file));
    this.declared = [...new Set([...part.parameters, ...this.order.filter(isInput), ...unlinked])];
  }

  /** An input with no type has the one that its columns agree on. */
  private inputsAfter(found: Survey | undefined): [Map<DmnNode, DmnType>, Map<string, Input>] {
    const inferred = (name: string): DmnType => {
      const [only, other] = found?.kinds.get(name) ?? [];
      return (other === undefined && only) || ANY_TYPE;
    };
    const inputs = new Map<string, Input>();
    const add = (name: string, type: DmnType, node?: DmnNode): void => {
      const declared = declaredOf(
        type.type.kind === 'any' && !type.itself && type.allowed.length === 0 ? inferred(name) : type,
      );
      const earlier = inputs.get(name);
      if (node && earlier && earlier.declared.name !== declared.name)
        this.diagnostics.error(
          node.element,
          'duplicate_name',
          `two inputs of different types are named ${quote(name)}`,
        );
      const description = node?.name === name ? descriptionOf(node.element) : undefined;
      const question = node && childNamed(node.element, 'question')?.text.trim();
      if (!earlier)
        inputs.set(name, {
          name,
          index: inputs.size,
          declared: { ...declared, description },
          question: question || undefined,
          cost: 1,
        });
    };
    const given = new Map(this.declared.map((node) => [node, this.library.types.of(node.file, node.variable)]));
    for (const [node, type] of given) {
      const isOnlyDrawn =
        found && node.file.isCamunda && node.kind === 'inputData' && !node.variable && !found.read.has(node.name);
      if (!isOnlyDrawn) for (const [name, leaf] of leavesOf(node.name, type)) add(name, leaf, node);
    }
    for (const name of found?.free.keys() ?? []) add(name, ANY_TYPE);
    return [given, inputs];
  }

  private *lower(found: Survey | undefined, diagnostics: Diagnostics, survey?: Survey): Steps<Assembly> {
    const { library, graph, nodes, part } = this;
    const [given, inputs] = this.inputsAfter(found);
    const reserved = nodes.filter(({ kind }) => kind !== 'inputData').map(graph.nameOf);
    const assembly = new Assembly(library, inputs, reserved, diagnostics, survey);
    yield* new NodeReader(assembly, graph, given).read(part.wanted, this.order);
    return assembly;
  }

  private *survey(): Steps<Survey | undefined> {
    const [, inputs] = this.inputsAfter(undefined);
    const isOpen = this.order.some(({ file }) => takesFreeNames(file));
    if (!isOpen && [...inputs.values()].every(({ declared }) => declared.name !== 'any')) return undefined;
    const survey: Survey = {
      free: new Map(),
      inputAt: new Map([...inputs.keys()].entries()),
      kinds: new Map(),
      read: new Set(),
    };
    const { elementsLeft } = this.library;
    const { values } = yield* this.lower(undefined, new Diagnostics(), survey);
    this.library.elementsLeft = elementsLeft;
    const cells = new Set(values.flatMap(({ definition }) => readsOf(definition)));
    for (const { name, index } of inputs.values()) if (cells.has(index)) survey.read.add(name);
    return survey;
  }

  *compile(services: ReadonlyMap<string, Model>): Steps<Model> {
    const { graph, part } = this;
    const assembly = yield* this.lower(yield* this.survey(), this.diagnostics);
    const decisions = part.wanted.filter(({ kind }) => kind === 'decision');
    const byName = new Map(assembly.values.map((value) => [value.name, value]));
    const outputs = decisions.flatMap((node) => {
      const value = byName.get(graph.nameOf(node));
      return value ? [[node, this.returned(assembly, value)] as const] : [];
    });
    const model = assembleModel([...assembly.inputs.values()], assembly.values);
    const aliases = outputs.flatMap(([{ id, variable }, value]) =>
      [id, nameOf(variable)].flatMap((name): [string, ModelValue][] =>
        name === '' ? [] : [[name, { ...value, name }]],
      ),
    );
    const values = outputs.map(([, value]) => value);
    const made = this.order.filter((node) => node.kind === 'decision' && !this.declared.includes(node));
    const dmn = {
      services,
      decided: new Set(
        made.flatMap((node) => [
          node.name,
          node.id,
          nameOf(node.variable),
          ...(node.file.isCamunda && node.file.platform !== 8 ? outputNamesOf(node) : []),
        ]),
      ),
      imports: new Set(this.order.flatMap(({ file }) => file.imports.map(([name]) => name))),
    };
    const asking: Model = {
      ...model,
      description: this.nodes[0] && descriptionOf(this.nodes[0].file.root),
      valuesByName: new Map([...byName, ...aliases, ...values.map((value) => [value.name, value] as const)]),
      outputs: values.filter(({ definition }) => definition.type.kind !== 'function'),
      dmn: { ...dmn, asking: undefined },
    };
    return { ...asking, dmn: { ...dmn, asking } };
  }

  /** A service with one output may declare a type for it. */
  private returned(assembly: Assembly, value: ModelValue): ModelValue {
    const { wanted, returns } = this.part;
    if (returns === ANY_TYPE || wanted.length > 1) return value;
    const scope = { name: assembly.freshName(value.name), path: value.name };
    assembly.add(scope.name, value.at, heldTo(logicOf(scope, value.name, cellOf(value)), returns, scope));
    return { ...(assembly.values.at(-1) as ModelValue), name: value.name };
  }
}

/** The model means nothing if `diagnostics` has gained an error. */
export function* compileDmn(start: DmnFile, diagnostics: Diagnostics): Steps<Model | undefined> {
  const errorsBefore = diagnostics.errorCount;
  const files = [...filesFrom(start).keys()];
  for (const { root } of files) checkLanguage(root, 'expressionLanguage', diagnostics);
  const nodes = readGraph(start, diagnostics);
  const graph = graphOf(nodes, diagnostics);
  const own = nodes.filter(({ file }) => file === start);
  if (!own.some(({ kind }) => kind === 'decision'))
    diagnostics.error(start.root, 'missing_key', 'this file has no decision; name the file that imports it');
  inOrder(nodes, () => false, diagnostics);
  if (diagnostics.errorCount > errorsBefore) return undefined;

  const library: Library = {
    types: new Types(diagnostics),
    parserNames: yield* parserNamesOf(files),
    parsed: { Expression: new Map(), UnaryTests: new Map() },
    elementsLeft: MOST_ELEMENTS,
  };
  const compile = (part: Part, services: ReadonlyMap<string, Model>): Steps<Model> =>
    new PartCompiler(library, graph, nodes, part, diagnostics).compile(services);
  const services = new Map<string, Model>();
  // A service that nothing calls needs no function.
  const wanted = own.filter(({ kind }) => kind === 'decision' || kind === 'businessKnowledgeModel');
  const model = yield* compile({ wanted, parameters: [], returns: ANY_TYPE }, services);
  for (const { kind, name, requires, parameters, variable } of own) {
    if (kind !== 'decisionService' || diagnostics.errorCount > errorsBefore) continue;
    const { returns = ANY_TYPE } = library.types.of(start, variable);
    services.set(name, yield* compile({ wanted: requires, parameters, returns }, new Map()));
  }
  return model;
}
