// The DMN engines for Node. Each loads a model, and gives what makes one of its decisions.
import { createRequire } from 'node:module';
import evalJs from '@hbtgmbh/dmn-eval-js';
import { Context, Definition, Environment } from 'dmn-elements';
import { DmnModdle } from 'dmn-moddle';
import { evaluate } from 'feelin';
import imicros from 'imicros-feel-interpreter';

/** It reads DMN 1.1 only, and takes the functions that it lacks among its inputs. */
export async function dmnEvalJs(xml) {
  const log = createRequire(import.meta.resolve('@hbtgmbh/dmn-eval-js'))('loglevel');
  log.getLogger('dmn-eval-js').setLevel('silent');
  const decisions = await evalJs.decisionTable.parseDmnXml(xml);
  const decimal = (value, places) => Number(value.toFixed(places));
  return (id, input) => {
    const result = evalJs.decisionTable.evaluateDecision(id, decisions, { ...input, decimal });
    return Array.isArray(result) ? result.map((row) => row[id]) : result[id];
  };
}

export function imicrosInterpreter(xml) {
  const model = new imicros.Decision();
  model.parse({ xml });
  return (id, input) => {
    const result = model.evaluate(input)[id];
    return result[id] ?? result;
  };
}

export async function dmnElements(xml, environment = {}) {
  const { rootElement } = await new DmnModdle().fromXML(xml);
  const definition = new Definition(new Context(rootElement, new Environment(environment)));
  return (id, input) => definition.evaluate(id, input);
}

/** feelin has no way to compile, but a function that it has returned can be called without parsing again. */
function parsingOnce(bodyOf) {
  const functions = new Map();
  return (text, context) => {
    if (!functions.has(text)) {
      const names = Object.keys(context).filter((name) => name === '?' || text.includes(name));
      const parameters = names.map((name) => (name === '?' ? 'subject' : name));
      functions.set(text, [names, evaluate(`function(${parameters}) ${bodyOf(text)}`).value]);
    }
    const [names, parsed] = functions.get(text);
    return parsed.invoke(names.map((name) => context[name]));
  };
}

/** With an evaluator of our making in place of its own, which parses each cell at each call. */
export function dmnElementsParsedOnce(xml) {
  const expressions = {
    resolveExpression: parsingOnce((text) => text),
    unaryTest: parsingOnce((text) => `subject in (${text})`),
  };
  return dmnElements(xml, { expressions });
}
