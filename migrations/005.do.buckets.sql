-- Gives sessions and decisions a key by which Citus can spread them, and which costs a plain Postgres little.
-- A session's bucket is the first byte of the SHA-256 of its id, modulo 32. All its rows have that bucket.

-- A replica of an earlier version must not write to a table that has been copied already.
LOCK TABLE rulewell_sessions, rulewell_journal, rulewell_snapshots, rulewell_replies, rulewell_decisions;

-- `stamp` is a random number that each journal entry replaces, and the entry keeps the old one in `follows`. So a replica
-- can tell its copy from a namesake's, and from one that a failover has lost. No foreign key can lead from a node to
-- the coordinator, so whoever starts a session locks its version instead.
CREATE TABLE rulewell_new_sessions (
  id text COLLATE "C" NOT NULL,
  bucket smallint NOT NULL,
  ruleset text NOT NULL,
  version text NOT NULL,
  stamp bigint NOT NULL,
  head bigint NOT NULL,
  base bigint NOT NULL DEFAULT 0,
  expires_at timestamptz
) WITH (fillfactor = 70);

CREATE TABLE rulewell_new_journal (
  session_id text COLLATE "C" NOT NULL,
  bucket smallint NOT NULL,
  sequence bigint NOT NULL,
  follows bigint,
  format smallint NOT NULL,
  effects text NOT NULL
);

CREATE TABLE rulewell_new_snapshots (
  session_id text COLLATE "C" NOT NULL,
  bucket smallint NOT NULL,
  part integer NOT NULL,
  format smallint NOT NULL,
  effects text NOT NULL
);

-- The reply to a delete outlives its session, so this has no foreign key.
CREATE TABLE rulewell_new_replies (
  session_id text COLLATE "C" NOT NULL,
  bucket smallint NOT NULL,
  idempotency_key text COLLATE "C" NOT NULL,
  request_hash text NOT NULL,
  reply text NOT NULL,
  expires_at timestamptz NOT NULL DEFAULT now() + interval '24 hours'
);

INSERT INTO rulewell_new_sessions
SELECT id, get_byte(sha256(convert_to(id, 'UTF8')), 0) % 32, ruleset, version, random() * 2 ^ 48, head, base, expires_at
FROM rulewell_sessions;

INSERT INTO rulewell_new_journal
SELECT id, get_byte(sha256(convert_to(id, 'UTF8')), 0) % 32, sequence, NULL, format, effects
FROM rulewell_journal JOIN rulewell_sessions ON key = session;

INSERT INTO rulewell_new_snapshots
SELECT id, get_byte(sha256(convert_to(id, 'UTF8')), 0) % 32, part, format, effects
FROM rulewell_snapshots JOIN rulewell_sessions ON key = session;

INSERT INTO rulewell_new_replies
SELECT session_id, get_byte(sha256(convert_to(session_id, 'UTF8')), 0) % 32, idempotency_key, request_hash, reply, expires_at
FROM rulewell_replies;

DROP TABLE rulewell_journal, rulewell_snapshots, rulewell_replies, rulewell_sessions;
ALTER TABLE rulewell_new_sessions RENAME TO rulewell_sessions;
ALTER TABLE rulewell_new_journal RENAME TO rulewell_journal;
ALTER TABLE rulewell_new_snapshots RENAME TO rulewell_snapshots;
ALTER TABLE rulewell_new_replies RENAME TO rulewell_replies;

ALTER TABLE rulewell_sessions ADD PRIMARY KEY (id, bucket);
ALTER TABLE rulewell_journal ADD PRIMARY KEY (session_id, bucket, sequence),
  ADD FOREIGN KEY (session_id, bucket) REFERENCES rulewell_sessions ON DELETE CASCADE;
ALTER TABLE rulewell_snapshots ADD PRIMARY KEY (session_id, bucket, part),
  ADD FOREIGN KEY (session_id, bucket) REFERENCES rulewell_sessions ON DELETE CASCADE;
ALTER TABLE rulewell_replies ADD PRIMARY KEY (session_id, bucket, idempotency_key);
CREATE INDEX rulewell_sessions_version ON rulewell_sessions (version);
CREATE INDEX rulewell_replies_expiry ON rulewell_replies (expires_at);

-- A decision may be in any bucket, so the log's rows stay as they are. Only its primary key is built again.
CREATE SEQUENCE rulewell_decision_ids OWNED BY rulewell_decisions.id;
SELECT setval('rulewell_decision_ids', nextval('rulewell_decisions_id_seq'), false);
ALTER TABLE rulewell_decisions ALTER id DROP IDENTITY;
ALTER TABLE rulewell_decisions ALTER id SET DEFAULT nextval('rulewell_decision_ids'),
  ADD COLUMN bucket smallint NOT NULL DEFAULT 0, DROP CONSTRAINT rulewell_decisions_pkey, ADD PRIMARY KEY (id, bucket);

-- Makes the writes in the JSON array `writes`, and says of each whether it was made. One with a version starts a session.
-- Citus runs this on the node of `home`. There, and only there, every write must be to that bucket.
-- Plans are kept, so one that was made while a table was empty must still use its index.
CREATE FUNCTION rulewell_write_rows(home smallint, lifetime float8, versions text[], decision_ids bigint[], writes text)
RETURNS boolean[] LANGUAGE plpgsql SET search_path FROM CURRENT SET enable_seqscan = off AS $$
DECLARE
  moment timestamptz := statement_timestamp();
  expiry timestamptz := moment + make_interval(secs => nullif(lifetime, 0));
  made boolean[] := '{}';
  is_made boolean;
  logged integer := 0;
  next_head bigint;
  w record;
  d record;
BEGIN
  FOR w IN SELECT * FROM json_to_recordset(writes::json) AS r(
    id text, bucket smallint, ruleset text, version text, head bigint, follows bigint, stamp bigint, renews boolean,
    format smallint, effects text, idempotency_key text, request_hash text, reply text, logged json)
  LOOP
    next_head := w.head + (w.effects IS NOT NULL)::int;
    IF w.version IS NULL THEN
      -- A locked row is skipped and reported as a conflict, so that one busy session cannot hold up or deadlock the rest.
      PERFORM FROM rulewell_sessions
      WHERE id = w.id AND bucket = w.bucket AND stamp = w.follows AND head = w.head AND (expires_at IS NULL OR expires_at > moment)
      FOR NO KEY UPDATE SKIP LOCKED;
      is_made := FOUND;
    ELSE
      is_made := w.version = ANY (versions);
    END IF;

    IF is_made AND w.idempotency_key IS NOT NULL THEN
      PERFORM FROM rulewell_replies WHERE session_id = w.id AND bucket = w.bucket AND idempotency_key = w.idempotency_key;
      is_made := NOT FOUND;
    END IF;

    IF is_made AND w.version IS NOT NULL THEN
      INSERT INTO rulewell_sessions (id, bucket, ruleset, version, stamp, head, expires_at)
      VALUES (w.id, w.bucket, w.ruleset, w.version, w.stamp, next_head, expiry) ON CONFLICT DO NOTHING;
      is_made := FOUND;
    ELSIF is_made THEN
      UPDATE rulewell_sessions SET stamp = w.stamp, head = next_head, expires_at = CASE WHEN w.renews THEN expiry ELSE expires_at END
      WHERE id = w.id AND bucket = w.bucket AND stamp = w.follows;
      is_made := FOUND;
    END IF;

    made := made || is_made;
    CONTINUE WHEN NOT is_made;
    IF w.effects IS NOT NULL THEN
      INSERT INTO rulewell_journal (session_id, bucket, sequence, follows, format, effects)
      VALUES (w.id, w.bucket, next_head, w.follows, w.format, w.effects);
    END IF;
    IF w.reply IS NOT NULL THEN
      INSERT INTO rulewell_replies (session_id, bucket, idempotency_key, request_hash, reply)
      VALUES (w.id, w.bucket, w.idempotency_key, w.request_hash, w.reply);
    END IF;
    IF w.logged IS NOT NULL THEN
      logged := logged + 1;
      SELECT decision_ids[logged] AS id, * INTO d FROM json_to_record(w.logged) AS r(
        clock float8, ruleset text, version text, session_id text, decision text, obstacle text, request text, reply text,
        tenant text, caller text);
      INSERT INTO rulewell_decisions (id, bucket, clock, ruleset, version, session_id, decision, obstacle, request, reply, tenant, caller)
      VALUES (d.id, w.bucket, d.clock, d.ruleset, d.version, d.session_id, d.decision, d.obstacle, d.request, d.reply, d.tenant, d.caller);
    END IF;
  END LOOP;
  RETURN made;
END $$;

-- The same for several groups of writes, parted by U+001E, each with its bucket and its count of decisions.
-- This does what only the coordinator can: it keeps the versions from being swept, and numbers the decisions in one order.
CREATE FUNCTION rulewell_write(lifetime float8, versions text[], homes smallint[], logged integer[], groups text)
RETURNS boolean[] LANGUAGE plpgsql AS $$
DECLARE
  writes text[] := string_to_array(groups COLLATE "C", chr(30));
  made boolean[] := '{}';
  more boolean[];
  decision_ids bigint[];
BEGIN
  IF versions <> '{}' THEN
    versions := ARRAY(SELECT version FROM rulewell_versions WHERE version = ANY (versions) FOR KEY SHARE);
  END IF;
  FOR n IN 1 .. cardinality(homes) LOOP
    decision_ids := ARRAY(SELECT nextval('rulewell_decision_ids') FROM generate_series(1, logged[n]));
    -- Citus hands a call to a node only if it can read the bucket as it plans.
    EXECUTE format('SELECT * FROM rulewell_write_rows(%L, %L, %L, %L, %L)', homes[n], lifetime, versions, decision_ids, writes[n])
    INTO more;
    made := made || more;
  END LOOP;
  RETURN made;
END $$;
