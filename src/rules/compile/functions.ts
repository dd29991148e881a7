// Reads a ruleset's `functions` and hierarchies, and gathers everything that its CLIPS text may call.

import { childOf, type DocumentNode, type ScalarNode, toJson } from '../../common/document.js';
import { quote } from '../../common/names.js';
import type { Position } from '../../common/position.js';
import type { Fields, Shape } from '../../common/reader.js';
import { mapInSteps, type Steps } from '../../common/steps.js';
import { type Deffunction, declareFunction } from '../../expression/clips/deffunction.js';
import type { ClipsFunction } from '../../expression/clips/functions.js';
import { CLIPS_FUNCTIONS } from '../../expression/clips/library.js';
import { SPECIAL_FORMS } from '../../expression/clips/lower.js';
import { parseForms } from '../../expression/clips/parse.js';
import { dominance, HAS_COMPARTMENT, HAS_COMPARTMENTS, rankOf, rankTests } from './classification.js';
import { MATCHES } from './matches.js';
import type { Hierarchy, RulesetScope } from './scope.js';
import { sequenceFunction } from './temporal.js';

const FUNCTION: Shape = {
  what: 'a function',
  keys: ['name', 'description', 'params', 'type', 'hierarchy_ref', 'body'],
  required: ['name'],
  lenient: true,
};

const HIERARCHY: Shape = {
  what: 'a hierarchy',
  keys: ['name', 'description', 'levels', 'compartments'],
  required: ['name', 'levels'],
  lenient: true,
};

type Context = Pick<RulesetScope, 'reader' | 'diagnostics' | 'templates' | 'isFragment'>;
type Library = Pick<RulesetScope, 'functions' | 'firstHierarchy' | 'functionsSignature' | 'functionsDoubts'>;

/** The document that each `hierarchy_ref` names. One that could not be read is absent, and already reported. */
export type HierarchyFiles = ReadonlyMap<ScalarNode, DocumentNode>;

/** The references that the loader must follow before compiling. */
export function hierarchyReferences(document: DocumentNode): ScalarNode[] {
  const functions = childOf(document, 'functions');
  return (functions?.kind === 'list' ? functions.items : []).flatMap((item) => {
    const reference = childOf(item, 'hierarchy_ref');
    return reference?.kind === 'scalar' && reference.value !== null ? [reference] : [];
  });
}

function readHierarchy({ reader, diagnostics }: Context, node: DocumentNode | undefined, fallback: string): Hierarchy {
  const fields = node && reader.fields(node, HIERARCHY);
  const ranks = new Map<string, number>();
  for (const level of fields?.scalars('levels') ?? []) {
    if (ranks.has(level.text))
      diagnostics.error(level, 'duplicate_name', `the level ${quote(level.text)} is listed twice`);
    else ranks.set(level.text, ranks.size);
  }
  return { name: fields?.text('name') ?? fallback, ranks };
}

export function* readFunctions(
  context: Context,
  files: readonly Fields[],
  hierarchyFiles: HierarchyFiles,
): Steps<Library> {
  const { reader, diagnostics, isFragment } = context;
  const mark = diagnostics.mark();
  const hierarchies = new Map<string, Hierarchy>();
  const functions = new Map<string, ClipsFunction>([
    ...CLIPS_FUNCTIONS,
    ['fathom-matches', MATCHES],
    ['fathom-has-compartment', HAS_COMPARTMENT],
    ['fathom-compartments-superset', HAS_COMPARTMENTS],
    ['fathom-dominates', dominance(hierarchies)],
    ['fathom-sequence-detected', sequenceFunction(context)],
  ]);
  const define = (at: Position, name: string, callable: ClipsFunction): void => {
    if (functions.has(name) || SPECIAL_FORMS.has(name)) {
      diagnostics.error(at, 'duplicate_name', `the function ${quote(name)} is already defined`);
    } else functions.set(name, callable);
  };

  let firstHierarchy: Hierarchy | undefined;
  const addClassification = (at: Position, name: string, reference: ScalarNode): void => {
    const hierarchy = readHierarchy(context, hierarchyFiles.get(reference), name);
    hierarchies.set(hierarchy.name, hierarchy);
    define(at, `${name}-rank`, rankOf(hierarchy));
    for (const [suffix, test] of Object.entries(rankTests(hierarchy))) {
      define(at, `${name}-${suffix}`, test);
      if (firstHierarchy === undefined) define(at, suffix, test);
    }
    firstHierarchy ??= hierarchy;
  };

  const deffunctions: Deffunction[] = [];
  const addRaw = (body: ScalarNode): void => {
    for (const form of parseForms(body, diagnostics) ?? []) {
      const declared = declareFunction(form, diagnostics);
      if (declared === undefined) continue;
      define(declared.at, declared.name, declared.callable);
      deffunctions.push(declared);
    }
  };

  const nodes = files.flatMap((file) => file.list('functions'));
  for (const node of nodes) {
    yield;
    const fields = reader.fields(node, FUNCTION);
    const type = fields?.has('type') ? fields.choice('type', ['classification', 'raw']) : 'classification';
    if (fields === undefined || type === undefined) continue;
    const key = type === 'raw' ? 'body' : 'hierarchy_ref';
    const source = fields.scalar(key);
    if (source === undefined) diagnostics.error(node, 'missing_key', `a ${type} function needs ${quote(key)}`);
    else if (type === 'raw') addRaw(source);
    else addClassification(node, fields.text('name') ?? '', source);
  }
  yield* mapInSteps(deffunctions, (deffunction) => deffunction.compile({ functions, isFragment }));
  const sources = [...nodes, ...hierarchyFiles.values()];
  const functionsDoubts = sources.flatMap((source) => diagnostics.claim(mark, source));
  return { functions, firstHierarchy, functionsSignature: JSON.stringify(sources.map(toJson)), functionsDoubts };
}
