// Signs decisions, so that whoever holds one can prove it later.
import { createHash, createPublicKey, type KeyObject } from 'node:crypto';
import { calculateJwkThumbprint, exportJWK, SignJWT } from 'jose';
import { once } from '../common/collections.js';
import { canonicalJson } from '../common/json.js';
import type { PublicKey } from '../wire/publishing.js';
import type { Decided } from './decision-log.js';

const ALGORITHM = 'EdDSA';

function hashOf(json: unknown): string {
  return createHash('sha256').update(canonicalJson(json)).digest('hex');
}

export class Signer {
  constructor(private readonly key: KeyObject) {}

  readonly publicKey = once(async (): Promise<PublicKey> => {
    const key = createPublicKey(this.key);
    const jwk = await exportJWK(key);
    return {
      keys: [{ ...jwk, kid: await calculateJwkThumbprint(jwk), alg: ALGORITHM, use: 'sig' }],
      pem: String(key.export({ type: 'spki', format: 'pem' })),
    };
  });

  /** `request` is the body as it was sent. */
  async sign({ by, name, clock, question, sessionId, decision }: Decided, request: object): Promise<string> {
    const claims = {
      decision: decision.decision,
      tenant: by.tenant || undefined,
      ruleset: name,
      ruleset_version: decision.ruleset_version,
      request_hash: hashOf(request),
      outputs_hash: decision.outputs && hashOf(decision.outputs),
      session_id: sessionId,
      as_of: question.as_of ?? undefined,
      dry_run: ('dry_run' in request && request.dry_run) || undefined,
    };
    const kid = String((await this.publicKey()).keys[0]?.kid);
    return new SignJWT(claims)
      .setProtectedHeader({ alg: ALGORITHM, kid, typ: 'JWT' })
      .setIssuer('rulewell')
      .setIssuedAt(Math.floor(clock))
      .sign(this.key);
  }
}
