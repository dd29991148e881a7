// A DMN file, and the parts of its elements.
import type { Diagnostics } from '../common/diagnostics.js';
import type { ScalarNode } from '../common/document.js';
import { quote } from '../common/names.js';
import type { XmlElement } from '../formats/xml/element.js';

/** Those of 1.1 to 1.5. Tools differ on the scheme and on the last slash. */
const MODEL_NAMESPACE =
  /^https?:\/\/www\.omg\.org\/spec\/DMN\/(20151101\/dmn(11)?\.xsd|(20180521|20191111|20211108|20230324)\/MODEL\/?)$/;

export interface DmnFile {
  readonly root: XmlElement;
  /** By the name that this file gives each. Filled in by whoever finds them. */
  readonly imports: [name: string, file: DmnFile][];
  /** Camunda holds nothing to a declared type or to a column's listed values, so in its files they are often wrong. */
  readonly isCamunda: boolean;
  /** Which Camunda, if the file says. */
  readonly platform: 7 | 8 | undefined;
}

export function dmnFileOf(root: XmlElement, diagnostics: Diagnostics): DmnFile | undefined {
  if (!MODEL_NAMESPACE.test(root.namespace)) {
    const message = `<${root.name}> is in the namespace ${quote(root.namespace)}, which is not that of DMN 1.1 to 1.5`;
    return diagnostics.error(root, 'unsupported', message);
  }
  if (root.name !== 'definitions')
    return diagnostics.error(root, 'invalid_value', `a DMN file starts with <definitions>, not <${root.name}>`);
  const marks = [
    nameOf(root, 'modeler:executionPlatform'),
    root.attributes.get('namespace'),
    root.attributes.get('exporter'),
    ...root.prefixes.values(),
  ];
  const written = nameOf(root, 'modeler:executionPlatform');
  const platform = /cloud/i.test(written) ? 8 : /camunda/i.test(written) ? 7 : undefined;
  return { root, imports: [], platform, isCamunda: marks.some((mark) => /camunda|dmn-js/i.test(mark ?? '')) };
}

/** Those of a diagram or a vendor are in another namespace. */
export function childrenNamed(element: XmlElement | undefined, ...names: string[]): XmlElement[] {
  return element?.children.filter((child) => names.includes(child.name) && child.namespace === element.namespace) ?? [];
}

export function childNamed(element: XmlElement | undefined, ...names: string[]): XmlElement | undefined {
  return childrenNamed(element, ...names)[0];
}

/** With its spaces as FEEL reads them: a modeller's line break is one. */
export function nameOf(element: XmlElement | undefined, attribute = 'name'): string {
  return element?.attributes.get(attribute)?.trim().replace(/\s+/g, ' ') ?? '';
}

export function descriptionOf(element: XmlElement): string | undefined {
  return childNamed(element, 'description')?.text.trim() || undefined;
}

/** Each language that is not FEEL is refused by name. */
export function checkLanguage(element: XmlElement, attribute: string, diagnostics: Diagnostics): boolean {
  const language = element.attributes.get(attribute) ?? '';
  if (language === '' || /feel/i.test(language)) return true;
  diagnostics.error(element, 'unsupported', `<${element.name}> is in ${quote(language)}; only FEEL can be run`);
  return false;
}

/** What stands in an element's <text>. A lone comment is nothing. */
export function sourceOf(element: XmlElement): ScalarNode {
  const inner = childNamed(element, 'text');
  const written = inner?.text ?? '';
  const { file, line, column } = inner?.textAt ?? element;
  const before = written.slice(0, written.length - written.trimStart().length).split('\n');
  const text = /^\/\/.*$/.test(written.trim()) ? '' : written.trim();
  return {
    kind: 'scalar',
    file,
    line: line + before.length - 1,
    column: (before.length > 1 ? 1 : column) + (before.at(-1)?.length ?? 0),
    value: text,
    text,
    style: 'plain',
    verbatim: !/[<>&"\n]/.test(text),
  };
}

export function* descendantsOf(element: XmlElement): Generator<XmlElement> {
  const waiting = [element];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    yield next;
    for (const child of next.children) if (child.namespace === element.namespace) waiting.push(child);
  }
}
