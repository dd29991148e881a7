// The MCP tools for drafting. An assistant can write the draft itself, and then needs no key.
import type { TObject } from 'typebox';
import * as wire from '../wire/authoring.js';
import { closed, listed } from '../wire/shapes.js';
import { type Tool, tool } from './tools.js';

export const GUIDE_URI = 'rulewell://guide';

const onProject = ({ properties }: Pick<TObject, 'properties'> = { properties: {} }): object =>
  closed({ ...wire.ProjectPath.properties, ...properties });

/** An assistant is a language model too. */
const withoutNotes = ({ notes: _notes, ...guidance }: wire.Guidance): object => guidance;

export const AUTHORING_TOOLS: readonly Tool[] = [
  tool(
    'create_project',
    'admin',
    wire.ProjectRequest,
    "Begin drafting a ruleset from a policy's text and its owner's tests.",
    (client, args) => client.createProject(args),
  ),
  tool('list_projects', 'admin', closed({}), 'List the drafting projects.', (client) => client.listProjects()),
  tool(
    'get_project',
    'admin',
    onProject(),
    'Read a project: its sources, tests, drafts, and the progress of generate.',
    (client, args) => client.getProject(args),
  ),
  tool(
    'change_project',
    'admin',
    onProject(wire.ProjectChange),
    "Replace a project's sources, tests or fields. Change tests only as their owner says.",
    (client, args) => client.changeProject(args),
  ),
  tool('archive_project', 'admin', onProject(), 'Keep a project, unlisted.', (client, args) =>
    client.archiveProject(args),
  ),
  tool(
    'put_draft',
    'admin',
    onProject(wire.DraftRequest),
    `Have a draft that you wrote judged and kept. Read the resource ${GUIDE_URI} first. Repair it until "ok" is true and you have read its warnings, then show the owner its suggested_tests.`,
    (client, args) => client.putDraft(args),
  ),
  tool(
    'generate',
    'admin',
    onProject(wire.FeedbackRequest),
    "Have the service's language model draft and repair. It takes minutes: follow it with get_project.",
    (client, args) => client.startGenerating(args),
  ),
  tool(
    'publish_project',
    'admin',
    onProject(wire.ProjectPublishRequest),
    "Publish a project's last draft, once its owner agrees. It is live at once.",
    (client, args) => client.publishProject(args),
  ),
  tool(
    'discover_sections',
    'admin',
    wire.SectionsRequest,
    "Ask the service's language model how to split sources into parts.",
    (client, args) => client.discoverSections(args),
  ),
  tool('validate_sections', 'admin', wire.SectionsCheckRequest, 'Compare two lists of section names.', (client, args) =>
    client.validateSections(args),
  ),
  tool(
    'discover_fields',
    'admin',
    onProject(wire.FeedbackRequest),
    "Ask the service's language model which inputs a project's sources need.",
    (client, args) => client.discoverFields(args),
  ),
  tool(
    'validate_fields',
    'admin',
    onProject(wire.FieldsCheckRequest),
    'Compare the last draft or discovery with the inputs that are expected.',
    (client, args) => client.validateFields(args),
  ),
  tool(
    'add_guidance',
    'admin',
    wire.GuidanceRequest,
    'Keep an instruction for drafting, for a project or a domain.',
    async (client, args) => withoutNotes(await client.addGuidance(args)),
  ),
  tool(
    'list_guidance',
    'admin',
    wire.GuidanceQuery,
    'Read the instructions for drafting a project, or in a domain.',
    async (client, args) => listed((await client.listGuidance(args)).items.map(withoutNotes)),
  ),
];
