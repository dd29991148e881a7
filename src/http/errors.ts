// Turns every failure into the one error envelope.
import { STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { RulewellError, STATUS_BY_CODE, systemCode } from '../common/errors.js';
import { type Limits, limitExceeded } from '../common/limits.js';

export const JSON_TYPE = 'application/json; charset=utf-8';

function translate(error: unknown, limits: Limits): RulewellError {
  if (error instanceof RulewellError) return error;
  const code = systemCode(error);
  if (code === 'FST_ERR_CTP_BODY_TOO_LARGE') return limitExceeded(limits, 'bodyBytes', 'payload_too_large');
  if (code === 'FST_ERR_BAD_URL') return new RulewellError('invalid_request', 'the path is not a valid URL');
  if (code?.startsWith('FST_BEARER_AUTH')) {
    return new RulewellError('unauthorized', 'send a valid token in the header "Authorization: Bearer <token>"');
  }
  if (error instanceof Error && 'statusCode' in error && Number(error.statusCode) < 500) {
    return new RulewellError('invalid_request', error.message);
  }
  return new RulewellError(
    'internal_error',
    "something went wrong on our side; the log has it under this request's id",
    {},
    { cause: error },
  );
}

/**
 * Most clients send all of a body before they read. Closing the socket under one gives it a broken pipe in the place of
 * our refusal, so the rest is read and dropped first. The time allowed for a request still bounds that.
 */
function closeOnlyOnceRead({ raw }: FastifyRequest): void {
  const { socket } = raw;
  if (raw.complete !== false || typeof socket?.destroySoon !== 'function') return;
  const close = socket.destroySoon.bind(socket);
  socket.destroySoon = (): void => {
    if (raw.complete) close();
    else raw.once('end', close).resume();
  };
}

export function sendError(error: unknown, request: FastifyRequest, reply: FastifyReply, limits: Limits): void {
  const failure = translate(error, limits);
  const status = STATUS_BY_CODE[failure.code];
  request.failure = failure;
  closeOnlyOnceRead(request);
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  if (status === 503 || status === 429) reply.header('retry-after', String(failure.extras.retry_after ?? 1));
  reply.code(status).type(JSON_TYPE).send(JSON.stringify(failure));
}

/** For a request too broken, or too slow, to reach a route. */
export function answerClientError(error: Error, socket: Socket, limits: Limits): void {
  const code = systemCode(error);
  if (code !== 'ECONNRESET' && socket.writable) {
    const failure =
      code === 'ERR_HTTP_REQUEST_TIMEOUT'
        ? limitExceeded(limits, 'requestSeconds', 'request_timeout')
        : new RulewellError(
            'invalid_request',
            code === 'HPE_HEADER_OVERFLOW' ? 'the headers are too large' : 'this is not valid HTTP',
          );
    const status = STATUS_BY_CODE[failure.code];
    const body = JSON.stringify(failure);
    const headers = `content-type: ${JSON_TYPE}\r\ncontent-length: ${Buffer.byteLength(body)}\r\nconnection: close`;
    socket.write(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${headers}\r\n\r\n${body}`);
  }
  socket.destroy();
}
