// A server that speaks Anthropic's Messages API, and answers as it is told to.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';

const ERROR_TYPES = {
  400: 'invalid_request_error',
  401: 'authentication_error',
  402: 'billing_error',
  403: 'permission_error',
  404: 'not_found_error',
  413: 'request_too_large',
  429: 'rate_limit_error',
  500: 'api_error',
  504: 'timeout_error',
  529: 'overloaded_error',
};

const errorOf = (status, message = 'no') => ({ type: 'error', error: { type: ERROR_TYPES[status], message } });

function eventsOf(model, { text = '', stop = 'end_turn' }) {
  const usage = { input_tokens: 100, output_tokens: 1 };
  const message = { id: 'msg_1', type: 'message', role: 'assistant', model, content: [], stop_reason: null, usage };
  const block = (index, content_block, deltas) => [
    { type: 'content_block_start', index, content_block },
    ...deltas.map((delta) => ({ type: 'content_block_delta', index, delta })),
    { type: 'content_block_stop', index },
  ];
  const pieces = (text.match(/.{1,40}/gsu) ?? []).map((piece) => ({ type: 'text_delta', text: piece }));
  return [
    { type: 'message_start', message },
    { type: 'ping' },
    ...block(0, { type: 'thinking', thinking: '' }, [{ type: 'thinking_delta', thinking: '<question>Hm?</question>' }]),
    ...block(1, { type: 'text', text: '' }, pieces),
    {
      type: 'message_delta',
      delta: { stop_reason: stop, stop_sequence: null, stop_details: null },
      usage: { output_tokens: 20 },
    },
    { type: 'message_stop' },
  ];
}

/**
 * Each request takes the next of `script`: a text, `{text, stop}`, `{status, message, headers}`, `{breaks}`, or a
 * function that gives one. A stream `breaks` with an error event of that status, or by "reset" or an early "end".
 */
export async function startProvider(t) {
  const provider = { script: [], requests: [] };
  const server = createServer(async (request, response) => {
    const body = await json(request);
    provider.requests.push({ url: request.url, headers: request.headers, body, at: Date.now() });
    const next = provider.script.shift() ?? { status: 400, message: 'the script has ended' };
    const given = typeof next === 'function' ? await next(body) : next;
    const { status, message, headers, breaks, ...answer } = typeof given === 'string' ? { text: given } : given;
    if (status) {
      response.writeHead(status, { 'content-type': 'application/json', 'retry-after-ms': '1', ...headers });
      return response.end(JSON.stringify(errorOf(status, message)));
    }
    const events = eventsOf(body.model, answer).slice(0, breaks ? -3 : undefined);
    if (typeof breaks === 'number') events.push(errorOf(breaks));
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    for (const event of events) response.write(`event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`);
    if (breaks === 'reset') setTimeout(() => response.destroy(), 200);
    else response.end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => server.close().closeAllConnections());
  return Object.assign(provider, {
    url: `http://127.0.0.1:${server.address().port}`,
    will(...script) {
      Object.assign(provider, { script, requests: [] });
    },
  });
}
