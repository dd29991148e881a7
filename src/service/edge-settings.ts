// The settings of what surrounds the API: TLS, the origins of browsers, and traces.
import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createSecureContext } from 'node:tls';
import { messageOf, RulewellError } from '../common/errors.js';
import { quote } from '../common/names.js';
import type { Origins } from '../http/origins.js';
import type { Certificate } from '../http/server.js';
import type { TraceSettings } from '../http/trace-export.js';

export interface EdgeSettings {
  readonly certificate: Certificate | undefined;
  readonly origins: Origins | undefined;
  readonly traces: TraceSettings | undefined;
}

/** Gives a variable's text, if it is set. */
type Read = (name: string) => string | undefined;
type Warn = (warning: string) => void;

const CERT = 'RULEWELL_TLS_CERT';
const KEY = 'RULEWELL_TLS_KEY';
const ORIGINS = 'RULEWELL_ALLOWED_ORIGINS';
const PROTOCOLS = ['http/protobuf', 'http/json'] as const;

function refusal(detail: string): RulewellError {
  return new RulewellError('invalid_setting', detail);
}

function orRefuse<T>(work: () => T, detail: (cause: string) => string): T {
  try {
    return work();
  } catch (error) {
    throw refusal(detail(messageOf(error)));
  }
}

function listOf(text: string | undefined): string[] {
  return (text?.split(',') ?? []).map((item) => item.trim()).filter(Boolean);
}

function fileOf(name: string, path: string): Buffer {
  // The error of a failed read quotes the path, which would then be the key.
  if (/-----BEGIN|\n/.test(path)) throw refusal(`${name} must be the path of a file, not what is in it`);
  return orRefuse(
    () => readFileSync(path),
    (cause) => `${name} names a file that cannot be read: ${cause}`,
  );
}

function certificateOf(read: Read, warn: Warn): Certificate | undefined {
  const [certPath, keyPath] = [read(CERT), read(KEY)];
  if (certPath === undefined && keyPath === undefined) return undefined;
  if (certPath === undefined) throw refusal(`${CERT} must be set, since ${KEY} is`);
  if (keyPath === undefined) throw refusal(`${KEY} must be set, since ${CERT} is`);
  const [cert, key] = [fileOf(CERT, certPath), fileOf(KEY, keyPath)];
  const leaf = orRefuse(
    () => new X509Certificate(cert.toString()),
    () => `${CERT} names ${certPath}, which holds no certificate in PEM`,
  );
  if (key.includes('ENCRYPTED'))
    throw refusal(`${KEY} names ${keyPath}, which needs a passphrase; give a key with none`);
  const privateKey = orRefuse(
    () => createPrivateKey(key),
    () => `${KEY} names ${keyPath}, which holds no private key in PEM`,
  );
  if (!leaf.checkPrivateKey(privateKey)) throw refusal(`${KEY} is not the key of the first certificate in ${CERT}`);
  orRefuse(
    () => createSecureContext({ cert, key }),
    (cause) => `${CERT} and ${KEY} cannot be used: ${cause}`,
  );
  if (Date.parse(leaf.validTo) < Date.now()) warn(`${CERT} names a certificate that expired on ${leaf.validTo}`);
  return { cert, key };
}

function originOf(text: string): string {
  if (text === '*') return text;
  const url = URL.canParse(text) && !text.includes('*') ? new URL(text) : undefined;
  // Not `url.origin`, which is "null" for the scheme of an app or an extension.
  const origin = url?.host ? `${url.protocol}//${url.host}` : undefined;
  if (origin !== undefined && url?.href.replace(/\/$/, '') === origin) return origin;
  throw refusal(
    `${ORIGINS} must be * or whole origins with no path, as https://app.example.com is, not ${quote(text)}`,
  );
}

function originsOf(read: Read): Origins | undefined {
  const origins = listOf(read(ORIGINS)).map(originOf);
  return origins.length === 0 ? undefined : new Set(origins);
}

/** A platform sets these for all its services, so one that we cannot follow turns traces off and does not stop the start. */
function tracesOf(read: Read, warn: Warn, masked: readonly string[]): TraceSettings | undefined {
  const off = (why: string): undefined => void warn(`no traces are sent: ${why}`);
  const otlp = (part: string): [name: string, text: string | undefined] => {
    const [own, common] = [`OTEL_EXPORTER_OTLP_TRACES_${part}`, `OTEL_EXPORTER_OTLP_${part}`];
    return read(own) === undefined ? [common, read(common)] : [own, read(own)];
  };
  const exporters = listOf(read('OTEL_TRACES_EXPORTER')?.toLowerCase());
  const [endpointName, endpoint] = otlp('ENDPOINT');
  const [protocolName, wanted = 'http/protobuf'] = otlp('PROTOCOL');
  if (read('OTEL_SDK_DISABLED')?.toLowerCase() === 'true' || exporters.includes('none')) return undefined;
  if (exporters.length === 0 && endpoint === undefined) return undefined;

  const other = exporters.find((name) => name !== 'otlp');
  if (other !== undefined) {
    const problem = `OTEL_TRACES_EXPORTER names ${quote(other)}, and only otlp is offered`;
    if (!exporters.includes('otlp')) return off(problem);
    warn(problem);
  }
  const protocol = PROTOCOLS.find((known) => known === wanted.toLowerCase());
  if (protocol === undefined)
    return off(`${protocolName} is ${quote(wanted)}, and only ${PROTOCOLS.join(' and ')} are offered`);
  // The exporter would send to its default address instead.
  if (endpoint !== undefined && !(/^https?:\/\//i.test(endpoint) && URL.canParse(endpoint)))
    return off(`${endpointName} must be a URL that starts with https:// or http://`);
  return { protocol, masked };
}

export function readEdge(read: Read, masked: readonly string[]): EdgeSettings & { readonly warnings: string[] } {
  const warnings: string[] = [];
  const warn: Warn = (warning) => warnings.push(warning);
  return {
    certificate: certificateOf(read, warn),
    origins: originsOf(read),
    traces: tracesOf(read, warn, masked),
    warnings,
  };
}
