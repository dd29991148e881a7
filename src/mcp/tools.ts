// The MCP tools. Each is one call of the client, with that route's schema.

import type { RulewellClient } from '../client/index.js';
import { DiagnoseRequest, ExplainQuery, RulesetOrFiles } from '../wire/analysis.js';
import { EvaluateRequest } from '../wire/evaluate.js';
import { AssertRequest, FilterRequest } from '../wire/memory.js';
import { PublishRequest, VersionRequest } from '../wire/publishing.js';
import { RulesetQuery } from '../wire/rulesets.js';
import { closed } from '../wire/shapes.js';
import { SimulateRequest } from '../wire/simulate.js';

export interface Tool {
  readonly name: string;
  readonly description: string;
  readonly schema: object;
  readonly access: 'reads' | 'writes' | 'admin';
  /** The service checks the arguments. */
  call(client: RulewellClient, args: never): Promise<object>;
}

const { ruleset, inputs, session_id, outputs, service } = EvaluateRequest.properties;

export function tool(
  name: string,
  access: Tool['access'],
  schema: object,
  description: string,
  call: Tool['call'],
): Tool {
  return { name, access, schema, description, call };
}

export const TOOLS: readonly Tool[] = [
  tool('list_rulesets', 'reads', closed({}), 'List the rulesets, with their versions and load states.', (client) =>
    client.listRulesets(),
  ),
  tool(
    'get_schema',
    'reads',
    RulesetQuery,
    'Get the inputs or fact templates that a ruleset takes, and its outputs.',
    (client, args) => client.schema(args),
  ),
  tool(
    'decide',
    'writes',
    EvaluateRequest,
    'Evaluate a ruleset on facts or inputs. A session_id keeps them for later calls.',
    (client, args) => client.evaluate(args),
  ),
  tool(
    'next_question',
    'writes',
    closed({ ruleset, inputs, session_id, outputs, service }),
    'Give a model the inputs known so far. The reply has next_question, until it is complete.',
    (client, args) => client.evaluate({ ...(args as EvaluateRequest), ask: true }),
  ),
  tool('explain', 'reads', ExplainQuery, 'Read a ruleset in plain words.', (client, args) => client.explain(args)),
  tool(
    'diagnose',
    'reads',
    DiagnoseRequest,
    'Learn why the answer is not the expected one, and the smallest change that would make it so.',
    (client, args) => client.diagnose(args),
  ),
  tool(
    'simulate',
    'reads',
    SimulateRequest,
    "Draw a model's uncertain inputs many times, or run its agents over time. With choose, find the best option and which unknown is worth measuring.",
    (client, args) => client.simulate(args),
  ),
  tool('assert_fact', 'writes', AssertRequest, 'Add a fact to a session that decide began.', (client, args) =>
    client.assertFact(args),
  ),
  tool('query_facts', 'reads', FilterRequest, "Read a session's facts.", (client, args) => client.query(args)),
  tool(
    'retract_facts',
    'writes',
    FilterRequest,
    "Remove a session's facts. Without a filter, all of the template's go.",
    (client, args) => client.retract(args),
  ),
  tool(
    'check',
    'reads',
    RulesetOrFiles,
    'Find errors, gaps and conflicts in a ruleset, or in files given as text.',
    (client, args) => client.check(args),
  ),
  tool('test', 'reads', RulesetOrFiles, "Run a ruleset's tests, or those in files given as text.", (client, args) =>
    client.test(args),
  ),
  tool('publish', 'admin', PublishRequest, 'Check, test and publish a version. It is live at once.', (client, args) =>
    client.publish(args),
  ),
  tool(
    'archive',
    'admin',
    VersionRequest,
    'Hide a published ruleset, or one version, from new requests.',
    (client, args) => client.archive(args),
  ),
];
