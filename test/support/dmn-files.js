// Writes DMN files.
import { basename } from 'node:path';

const stemOf = (path) => basename(path, '.dmn');

/** It has one decision, called `name`. Each of `imports` is the name of another such file, or its path. */
export function dmn(name, expression, imports = []) {
  const version = 'https://www.omg.org/spec/DMN/20191111/MODEL/';
  const imported = (path) => {
    const location = path.endsWith('.dmn') ? ` locationURI="${path}"` : '';
    return `<import name="${stemOf(path)}" namespace="urn:${stemOf(path)}" importType="${version}"${location}/>`;
  };
  const required = (other) =>
    `<informationRequirement><requiredDecision href="urn:${other}#${other}"/></informationRequirement>`;
  return `<definitions xmlns="${version}" name="${name}" namespace="urn:${name}">${imports.map(imported).join('')}
<decision id="${name}" name="${name}"><variable name="${name}"/>${imports.map(stemOf).map(required).join('')}
<literalExpression><text>${expression}</text></literalExpression></decision></definitions>`;
}

const escaped = (text) => String(text).replaceAll('&', '&amp;').replaceAll('<', '&lt;');
const textIn = (tag, text, more = '') => `<${tag}${more}><text>${escaped(text)}</text></${tag}>`;
const typed = (type) => (type ? ` typeRef="${type}"` : '');
const idOf = (name) => name.replace(/\W/g, '_');

export const CAMUNDA = 'exporter="Camunda Modeler"';

/** Each part starts a line, and the first is line 2. */
export const definitions = (parts, more = '') =>
  `<definitions xmlns="https://www.omg.org/spec/DMN/20230324/MODEL/" name="m" namespace="urn:m" ${more}>\n${parts.join('\n')}\n</definitions>`;

export const literal = (text) => textIn('literalExpression', text);

export const input = (name, type) =>
  `<inputData id="${idOf(name)}" name="${name}"><variable name="${name}"${typed(type)}/></inputData>`;

const requiring = (names) =>
  names
    .map((name) => `<informationRequirement><requiredDecision href="#${idOf(name)}"/></informationRequirement>`)
    .join('');

/** `logic` is XML, or else FEEL. */
const boxed = (logic) => (logic.startsWith('<') ? logic : literal(logic));

export const decision = (name, logic, needs = [], type) =>
  `<decision id="${idOf(name)}" name="${name}"><variable name="${name}"${typed(type)}/>${requiring(needs)}${boxed(logic)}</decision>`;

/** A parameter is `name` or `name: type`. */
export function knowledge(name, parameters, logic, needs = []) {
  const formal = parameters.map((text) => text.split(': '));
  return `<businessKnowledgeModel id="${idOf(name)}" name="${name}">${requiring(needs)}<encapsulatedLogic>${formal
    .map(([own, type]) => `<formalParameter name="${own}"${typed(type)}/>`)
    .join('')}${boxed(logic)}</encapsulatedLogic></businessKnowledgeModel>`;
}

/** An entry named "" is the result. */
export const context = (entries) =>
  `<context>${Object.entries(entries)
    .map(([name, logic]) => `<contextEntry>${name && `<variable name="${name}"/>`}${boxed(logic)}</contextEntry>`)
    .join('')}</context>`;

/** `policy` is as "FIRST" or "COLLECT SUM". An input is its text, or `[text, listed values]`. */
export function table(policy, inputs, rules, outputs = [{}]) {
  const [, hits, aggregation] = /^(.*?)(?: (SUM|MIN|MAX|COUNT))?$/.exec(policy);
  const listed = (tag, text) => (text === undefined ? '' : textIn(tag, text));
  return [
    `<decisionTable hitPolicy="${hits}"${aggregation ? ` aggregation="${aggregation}"` : ''}>`,
    ...inputs
      .map((column) => [column].flat())
      .map(([text, values]) => `<input>${textIn('inputExpression', text)}${listed('inputValues', values)}</input>`),
    ...outputs.map(
      ({ name = '', values, fallback }) =>
        `<output name="${name}">${listed('outputValues', values)}${listed('defaultOutputEntry', fallback)}</output>`,
    ),
    ...rules.map(
      (cells) =>
        `<rule>${cells.map((cell, index) => textIn(index < inputs.length ? 'inputEntry' : 'outputEntry', cell)).join('')}</rule>`,
    ),
    '</decisionTable>',
  ].join('');
}
