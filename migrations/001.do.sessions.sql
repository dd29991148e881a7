-- Text that users choose is stored as the inside of a JSON string, since `text` refuses U+0000.

-- The files of every ruleset version in use, so that a session restores after the disk has changed.
CREATE TABLE rulewell_versions (
  version text PRIMARY KEY,
  entry text NOT NULL,
  saved_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE rulewell_files (
  version text NOT NULL REFERENCES rulewell_versions ON DELETE CASCADE,
  path text NOT NULL,
  content bytea NOT NULL,
  PRIMARY KEY (version, path)
);

-- `key` is never reused, so a replica that remembers a deleted session cannot write to its namesake.
-- `head` is the last journal entry, and `base` the one that the snapshot stands for.
-- Neither they nor `expires_at` are indexed, which keeps each write to one page.
CREATE TABLE rulewell_sessions (
  key bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  id text COLLATE "C" NOT NULL UNIQUE,
  ruleset text NOT NULL,
  version text NOT NULL REFERENCES rulewell_versions,
  head bigint NOT NULL,
  base bigint NOT NULL DEFAULT 0,
  expires_at timestamptz
) WITH (fillfactor = 70);

CREATE INDEX rulewell_sessions_version ON rulewell_sessions (version);

CREATE TABLE rulewell_journal (
  session bigint NOT NULL REFERENCES rulewell_sessions ON DELETE CASCADE,
  sequence bigint NOT NULL,
  format smallint NOT NULL,
  effects text NOT NULL,
  PRIMARY KEY (session, sequence)
);

CREATE TABLE rulewell_snapshots (
  session bigint NOT NULL REFERENCES rulewell_sessions ON DELETE CASCADE,
  part integer NOT NULL,
  format smallint NOT NULL,
  effects text NOT NULL,
  PRIMARY KEY (session, part)
);

-- Keyed by the session's id, not its key: the reply to a delete outlives the session.
CREATE TABLE rulewell_replies (
  session_id text COLLATE "C" NOT NULL,
  idempotency_key text COLLATE "C" NOT NULL,
  request_hash text NOT NULL,
  reply text NOT NULL,
  expires_at timestamptz NOT NULL DEFAULT now() + interval '24 hours',
  PRIMARY KEY (session_id, idempotency_key)
);

CREATE INDEX rulewell_replies_expiry ON rulewell_replies (expires_at);
