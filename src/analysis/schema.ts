// What a ruleset takes and gives.

import type { JsonObject } from '../common/json.js';
import { describeDeclared, jsonSchemaOf, withoutUndefined } from '../expression/declared/describe.js';
import { kindOfType, type Type } from '../expression/types.js';
import type { Model } from '../model/model.js';
import { takesAnyInput } from '../model/model.js';
import type { Program } from '../rules/program.js';
import { factSchemaOf } from '../rules/template.js';
import type { SchemaReply } from '../wire/rulesets.js';

const DIALECT = 'http://json-schema.org/draft-07/schema#';

function typeName(type: Type): string {
  return type.kind === 'context' ? 'object' : kindOfType(type);
}

export function inputsSchema(model: Model): JsonObject & { properties: Record<string, JsonObject> } {
  const { inputs } = model;
  const properties = Object.fromEntries(inputs.map(({ name, declared }) => [name, jsonSchemaOf(declared)]));
  return { $schema: DIALECT, type: 'object', properties, additionalProperties: takesAnyInput(model) };
}

function describeService([name, { inputs, outputs }]: [string, Model]): JsonObject {
  return { name, inputs: inputs.map((input) => input.name), outputs: outputs.map((output) => output.name) };
}

export function schemaOf(program: Program | Model): SchemaReply {
  if (program.kind === 'rules') {
    const templates = [...program.templates.values()];
    const json_schema = { $schema: DIALECT, type: 'array', items: { anyOf: templates.map(factSchemaOf) } };
    return {
      kind: 'rules',
      description: null,
      inputs: [],
      templates: templates.map(({ listing }) => listing),
      outputs: (program.outputs ?? []).map(({ name, type, how }) => ({ name, type: typeName(type), combine: how })),
      decision: null,
      json_schema,
    };
  }
  const { table, inputs, outputs } = program;
  return {
    kind: table ? 'table' : 'model',
    description: program.description ?? null,
    inputs: inputs.map(({ name, declared, question, cost, changeable }) =>
      withoutUndefined({ name, ...describeDeclared(declared), question, cost, changeable }),
    ),
    templates: [],
    outputs: table
      ? [...table.columns].map(([name, type]) => ({ name, type: typeName(type) }))
      : outputs.map(({ name, definition, description }) =>
          withoutUndefined({ name, type: typeName(definition.type), kind: definition.kind, description }),
        ),
    decision: program.decision?.name ?? null,
    ...(program.dmn && { services: [...program.dmn.services].map(describeService) }),
    json_schema: inputsSchema(program),
  };
}
