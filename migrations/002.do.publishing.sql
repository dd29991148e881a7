-- Everything that was ever published, activated or archived. What is live follows from reading it in order.
CREATE TABLE rulewell_history (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  happened_at timestamptz NOT NULL DEFAULT now(),
  action text NOT NULL,
  name text NOT NULL,
  version text REFERENCES rulewell_versions,
  label text,
  idempotency_key text UNIQUE,
  request_hash text,
  reply text NOT NULL
);

-- A foreign key would slow each write, so a version is kept for the log by this date instead.
ALTER TABLE rulewell_versions ADD COLUMN keep_until timestamptz NOT NULL DEFAULT '-infinity';

-- `clock` is the time that the evaluation saw, in seconds since 1970.
-- `obstacle` says why the decision cannot be replayed, if it cannot.
CREATE TABLE rulewell_decisions (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  clock double precision NOT NULL,
  ruleset text COLLATE "C" NOT NULL,
  version text NOT NULL,
  session_id text,
  decision text,
  obstacle text,
  request text NOT NULL,
  reply text NOT NULL
);

CREATE INDEX rulewell_decisions_ruleset ON rulewell_decisions (ruleset, id);
