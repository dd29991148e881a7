// Gathers every fault of a request into one refusal, so that it can be mended in one go.
import { hasCode, RulewellError } from './errors.js';

export const MOST_FAULTS = 20;

/** Each throws a `validation_error`, or passes. */
export type Checks = Iterable<() => unknown>;

/** For after a quick check has thrown `first`: the same error, with whatever else `checks` find. */
export function withOtherFaults(first: unknown, checks: Checks): unknown {
  if (!hasCode(first, 'validation_error')) return first;
  const found = new Set([first.message]);
  try {
    for (const check of checks) {
      const fault = faultOf(check);
      if (fault !== undefined && found.add(fault).size > MOST_FAULTS) break;
    }
  } catch (error) {
    // A budget that runs out during the search must not hide what was found.
    if (!hasCode(error, 'limit_exceeded', 'evaluation_error')) throw error;
  }
  const named = [...[...found].slice(0, MOST_FAULTS), ...(found.size > MOST_FAULTS ? ['there are more'] : [])];
  return new RulewellError('validation_error', named.join('; and '), first.extras);
}

function faultOf(check: () => unknown): string | undefined {
  try {
    check();
    return undefined;
  } catch (error) {
    if (hasCode(error, 'validation_error')) return error.message;
    throw error;
  }
}

/** A check that always fails. */
export function failing(fault: RulewellError): () => never {
  return () => {
    throw fault;
  };
}
