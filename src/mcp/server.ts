// Serves the tools over standard input and output.
import { once } from 'node:events';
import { Server } from '@modelcontextprotocol/sdk/server/index.js';
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import {
  CallToolRequestSchema,
  type CallToolResult,
  ErrorCode,
  ListToolsRequestSchema,
  McpError,
} from '@modelcontextprotocol/sdk/types.js';
import { RulewellApiError, type RulewellClient } from '../client/index.js';
import { VERSION } from '../common/version.js';
import { TOOLS } from './tools.js';

const asText = (data: object): CallToolResult['content'] => [{ type: 'text', text: JSON.stringify(data) }];

/** Resolves when the other end closes, or `stopped` does. */
export async function serveTools(client: RulewellClient, isAdmin: boolean, stopped: Promise<unknown>): Promise<void> {
  const tools = TOOLS.filter(({ access }) => isAdmin || access !== 'admin');
  const server = new Server({ name: 'rulewell', version: VERSION }, { capabilities: { tools: {} } });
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
    if (tool === undefined) throw new McpError(ErrorCode.InvalidParams, `there is no tool ${params.name}`);
    try {
      const reply = await tool.call(client, (params.arguments ?? {}) as never);
      return { content: asText(reply), structuredContent: { ...reply } };
    } catch (error) {
      if (error instanceof RulewellApiError) return { content: asText(error.body), isError: true };
      throw error;
    }
  });
  const ended = once(process.stdin, 'end');
  await server.connect(new StdioServerTransport());
  await Promise.race([ended, stopped]);
  await server.close();
}
