-- All that is stored so far belongs to the tenant ''. No row is rewritten, so this takes a moment at any size.
-- In a session's id, a published name and an idempotency key, any other tenant comes first, and then U+0002.

-- `hash` is the SHA-256 of the secret. `rights` is JSON. A revoked token's row stays, as a record.
CREATE TABLE rulewell_tokens (
  id text PRIMARY KEY,
  hash bytea NOT NULL,
  rights text NOT NULL,
  created_at timestamptz NOT NULL DEFAULT now(),
  revoked_at timestamptz
);

ALTER TABLE rulewell_history ADD COLUMN caller text;
ALTER TABLE rulewell_decisions ADD COLUMN tenant text NOT NULL DEFAULT '', ADD COLUMN caller text;
ALTER TABLE rulewell_projects ADD COLUMN tenant text NOT NULL DEFAULT '';
