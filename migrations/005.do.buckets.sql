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

-- A foreign key would take a fifth of the time of a write. Instead, entries are added and removed under the session's lock.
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
ALTER TABLE rulewell_journal ADD PRIMARY KEY (session_id, bucket, sequence);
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

-- Makes the writes in the JSON array `writes`, and gives the ids of the sessions for which it did. With `versions`, each
-- starts a session on one of those. Without, each follows a stamp. `buckets` has those of all the writes: on Citus it is
-- only `home`, on whose node this runs. Plans are kept, so one that was made for an empty table must still use its index.
CREATE FUNCTION rulewell_write_rows(
  home smallint, buckets smallint[], lifetime float8, versions text[], decision_ids bigint[], has_keys boolean, writes jsonb
) RETURNS text[] LANGUAGE plpgsql
SET search_path FROM CURRENT SET plan_cache_mode = force_generic_plan
SET enable_seqscan = off SET enable_bitmapscan = off SET enable_hashjoin = off SET enable_mergejoin = off SET jit = off AS $$
DECLARE
  moment timestamptz := statement_timestamp();
  expiry timestamptz := moment + make_interval(secs => nullif(lifetime, 0));
  repeated text[] := '{}';
  made text[] := '{}';
  started text;
BEGIN
  -- Citus must see the buckets to plan, so it can keep no plan.
  IF current_setting('citus.version', true) IS NOT NULL THEN
    SET LOCAL plan_cache_mode = force_custom_plan;
  END IF;

  IF has_keys THEN
    repeated := ARRAY(
      SELECT w.id FROM jsonb_to_recordset(writes) AS w(id text, bucket smallint, idempotency_key text), LATERAL (
        SELECT FROM rulewell_replies r
        WHERE r.session_id = w.id AND r.bucket = w.bucket AND r.bucket = ANY (buckets) AND r.idempotency_key = w.idempotency_key
        LIMIT 1) r);
  END IF;

  IF versions IS NULL THEN
    -- A locked row is skipped and reported as a conflict, so that one busy session cannot hold up or deadlock the rest.
    WITH held AS MATERIALIZED (
      SELECT w.* FROM jsonb_to_recordset(writes) AS w(id text, bucket smallint, follows bigint, stamp bigint, head bigint, renews boolean),
      LATERAL (
        SELECT FROM rulewell_sessions s
        WHERE s.id = w.id AND s.bucket = w.bucket AND s.bucket = ANY (buckets) AND s.stamp = w.follows
          AND (s.expires_at IS NULL OR s.expires_at > moment)
        FOR NO KEY UPDATE SKIP LOCKED) s
      WHERE w.id <> ALL (repeated)
    ), done AS (
      UPDATE rulewell_sessions s SET stamp = w.stamp, head = w.head, expires_at = CASE WHEN w.renews THEN expiry ELSE s.expires_at END
      FROM held w WHERE s.id = w.id AND s.bucket = w.bucket AND s.bucket = ANY (buckets)
      RETURNING s.id
    )
    SELECT ARRAY(TABLE done) INTO made;
  ELSE
    FOR started IN
      INSERT INTO rulewell_sessions (id, bucket, ruleset, version, stamp, head, expires_at)
      SELECT *, expiry FROM jsonb_to_recordset(writes) AS w(id text, bucket smallint, ruleset text, version text, stamp bigint, head bigint)
      WHERE version = ANY (versions) AND id <> ALL (repeated)
      ON CONFLICT DO NOTHING RETURNING id
    LOOP
      made := made || started;
    END LOOP;
  END IF;

  INSERT INTO rulewell_journal (session_id, bucket, sequence, follows, format, effects)
  SELECT * FROM jsonb_to_recordset(writes) AS w(id text, bucket smallint, head bigint, follows bigint, format smallint, effects text)
  WHERE effects IS NOT NULL AND id = ANY (made);

  IF has_keys THEN
    INSERT INTO rulewell_replies (session_id, bucket, idempotency_key, request_hash, reply)
    SELECT * FROM jsonb_to_recordset(writes) AS w(id text, bucket smallint, idempotency_key text, request_hash text, reply text)
    WHERE reply IS NOT NULL AND id = ANY (made);
  END IF;

  IF decision_ids <> '{}' THEN
    INSERT INTO rulewell_decisions (id, bucket, clock, ruleset, version, session_id, decision, obstacle, request, reply, tenant, caller)
    SELECT decision_ids[row_number() OVER ()], w.bucket, d.*
    FROM jsonb_to_recordset(writes) AS w(id text, bucket smallint, logged jsonb), jsonb_to_record(w.logged) AS d(
      clock float8, ruleset text, version text, session_id text, decision text, obstacle text, request text, reply text,
      tenant text, caller text)
    WHERE w.logged IS NOT NULL AND w.id = ANY (made);
  END IF;
  RETURN made;
END $$;

-- The same for each of several groups: objects with those arguments, and `logged`, their count of decisions.
-- This does what only the coordinator can: it keeps the versions from being swept, and numbers the decisions in one order.
CREATE FUNCTION rulewell_write(lifetime float8, versions text[], groups jsonb) RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE
  made text[] := '{}';
  more text[];
  g record;
BEGIN
  IF versions IS NOT NULL THEN
    versions := ARRAY(SELECT version FROM rulewell_versions WHERE version = ANY (versions) FOR KEY SHARE);
  END IF;
  FOR g IN
    SELECT *, ARRAY(SELECT nextval('rulewell_decision_ids') FROM generate_series(1, logged)) AS decision_ids
    FROM jsonb_to_recordset(groups) AS r(buckets smallint[], logged integer, has_keys boolean, writes jsonb)
  LOOP
    -- Citus hands a call to a node only if it can read the bucket as it plans.
    EXECUTE format('SELECT * FROM rulewell_write_rows(%L, $1, $2, $3, $4, $5, $6)', g.buckets[1])
    INTO more USING g.buckets, lifetime, versions, g.decision_ids, g.has_keys, g.writes;
    made := made || more;
  END LOOP;
  RETURN made;
END $$;
