// Serves the tools over standard input and output.

import { once } from 'node:events';
import { Server } from '@modelcontextprotocol/sdk/server/index.js';
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import {
  CallToolRequestSchema,
  type CallToolResult,
  ErrorCode,
  ListResourcesRequestSchema,
  ListToolsRequestSchema,
  McpError,
  ReadResourceRequestSchema,
} from '@modelcontextprotocol/sdk/types.js';
import { RulewellApiError, type RulewellClient } from '../client/index.js';
import { present } from '../common/errors.js';
import { describeLimit, type Limits } from '../common/limits.js';
import { quote } from '../common/names.js';
import { VERSION } from '../common/version.js';
import { AUTHORING_TOOLS, GUIDE_URI } from './authoring-tools.js';
import { linesWithin, resultOf } from './messages.js';
import { TOOLS } from './tools.js';

export interface Connection {
  /** For the tools that decide and read. */
  readonly client: RulewellClient;
  /** For those that publish and draft, which are not offered without it. */
  readonly admin: RulewellClient | undefined;
  /** What the assistant is told as it connects. */
  readonly caution?: string | undefined;
}

/** Resolves when the other end closes, or `stopped` does. */
export async function serveTools(
  { client, admin, caution }: Connection,
  guideText: string,
  limits: Limits,
  stopped: Promise<unknown>,
): Promise<void> {
  const tools = [...TOOLS, ...AUTHORING_TOOLS].filter(({ access }) => admin || access !== 'admin');
  const server = new Server(
    { name: 'rulewell', version: VERSION },
    { capabilities: { tools: {}, resources: {} }, instructions: caution },
  );
  const guide = { uri: GUIDE_URI, name: 'How to write a ruleset', mimeType: 'text/markdown' };
  server.setRequestHandler(ListResourcesRequestSchema, () => ({ resources: [guide] }));
  server.setRequestHandler(ReadResourceRequestSchema, ({ params: { uri } }) => {
    if (uri !== GUIDE_URI) throw new McpError(ErrorCode.InvalidParams, `there is no resource ${quote(uri)}`);
    return { contents: [{ uri, mimeType: guide.mimeType, text: guideText }] };
  });
  server.setRequestHandler(ListToolsRequestSchema, () => ({
    tools: tools.map(({ name, description, schema, access }) => ({
      name,
      description,
      inputSchema: { ...schema, type: 'object' as const },
      annotations: { readOnlyHint: access === 'reads' },
    })),
  }));
  server.setRequestHandler(CallToolRequestSchema, async ({ params }): Promise<CallToolResult> => {
    const tool = tools.find(({ name }) => name === params.name);
    if (tool === undefined) throw new McpError(ErrorCode.InvalidParams, `there is no tool ${quote(params.name)}`);
    try {
      return resultOf(
        await tool.call(tool.access === 'admin' ? present(admin) : client, (params.arguments ?? {}) as never),
      );
    } catch (error) {
      if (error instanceof RulewellApiError) return resultOf(error.body, true);
      throw error;
    }
  });
  const ended = once(process.stdin, 'end');
  const lines = linesWithin(limits.bodyBytes, (id) => {
    const error = {
      code: ErrorCode.InvalidRequest,
      message: `the message is too large: ${describeLimit(limits, 'bodyBytes')}`,
    };
    void transport.send({ jsonrpc: '2.0', id, error });
  });
  const transport = new StdioServerTransport(process.stdin.pipe(lines), process.stdout, {
    maxBufferSize: limits.bodyBytes,
  });
  await server.connect(transport);
  await Promise.race([ended, stopped]);
  await server.close();
  process.stdin.destroy();
}
