// A reply before anything has been decided.
import type { Decision } from './evaluate.js';

export function blankDecision(ruleset_version: string): Decision {
  return {
    decision: null,
    reason: null,
    rule_trace: [],
    module_trace: [],
    duration_us: 0,
    attestation_token: null,
    metadata: {},
    ruleset_version,
  };
}
