// Sessions as version 0.1.0 stored them: each has three journal entries of 200 bytes, and one in ten a kept reply.

export function fillOldSessions(database, count) {
  return database.query(`
    INSERT INTO rulewell_versions (version, entry) VALUES ('sha256:' || repeat('0', 64), 'a.yaml');
    INSERT INTO rulewell_sessions (id, ruleset, version, head)
    SELECT md5(n::text), 'notes', version, 3 FROM rulewell_versions, generate_series(1, ${count}) AS n;
    INSERT INTO rulewell_journal SELECT key, n, 1, repeat('.', 200) FROM rulewell_sessions, generate_series(1, 3) AS n;
    INSERT INTO rulewell_replies SELECT id, 'key', id, repeat('.', 200) FROM rulewell_sessions WHERE key % 10 = 0`);
}
