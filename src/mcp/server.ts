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
import { describeLimit, type Limits } from '../common/limits.js';
import { quote } from '../common/names.js';
import { VERSION } from '../common/version.js';
import { linesWithin, resultOf } from './messages.js';
import { TOOLS } from './tools.js';

/** Resolves when the other end closes, or `stopped` does. */
export async function serveTools(
  client: RulewellClient,
  isAdmin: boolean,
  limits: Limits,
  stopped: Promise<unknown>,
): Promise<void> {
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
    if (tool === undefined) throw new McpError(ErrorCode.InvalidParams, `there is no tool ${quote(params.name)}`);
    try {
      return resultOf(await tool.call(client, (params.arguments ?? {}) as never));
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
