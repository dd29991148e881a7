// What follows a decision before it is sent: a longer search if it needs one, and its signature.
import type { Decided } from '../audit/decision-log.js';
import { hasCode } from '../common/errors.js';
import type { Services } from './context.js';

/** If the threads are too busy, the first answer stands: it is not exact, but it is not wrong. */
async function searchLonger({ tasks }: Services, { ruleset, question, clock, decision }: Decided): Promise<void> {
  try {
    const { inputs, outputs, explain } = question;
    const better = await tasks.run('decide', ruleset, { question: { inputs, outputs, explain }, clock });
    const warnings = [...new Set([...(decision.warnings ?? []), ...(better.warnings ?? [])])];
    const unsettled = { missing: undefined, shortest_path: undefined, next_question: undefined, exact: undefined };
    Object.assign(decision, unsettled, better, warnings.length > 0 && { warnings });
  } catch (error) {
    if (!hasCode(error, 'unavailable', 'limit_exceeded')) throw error;
  }
}

async function finishSlowly(services: Services, decided: Decided, request: object): Promise<void> {
  if (decided.decision.exact === false) await searchLonger(services, decided);
  if (services.signer) decided.decision.attestation_token = await services.signer.sign(decided, request);
}

/** Most decisions need neither, and then no promise is made. `request` is the body as it was sent. */
export function whenFinished<T>(services: Services, decided: Decided, request: object, next: () => T): T | Promise<T> {
  if (services.signer === undefined && decided.decision.exact !== false) return next();
  return finishSlowly(services, decided, request).then(next);
}
