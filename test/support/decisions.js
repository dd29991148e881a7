// A large decision log, made in Postgres, and filters of every kind for it.

export const FIRST_CLOCK = 1_700_000_000;

/**
 * Rows `from` to `to`, `step` seconds apart. The rulesets "a" and "b" take turns, and share no version, decision or
 * session, so there are pairs of common values that match nothing. One row in 50,000 is rare in every way.
 */
export function fillLog(database, from, to, { first = FIRST_CLOCK, step = 1 } = {}) {
  return database.query(
    `INSERT INTO rulewell_decisions (clock, ruleset, version, session_id, decision, request, reply)
     SELECT $3::float8 + (n - n % 7 * 3) * $4::float8, name, md5(name || n / 1000000),
            CASE WHEN name = 'rare' THEN 'seldom' WHEN n % 4 = 0 THEN 'busy' WHEN n % 4 = 1 THEN 's' || n / 40 END,
            CASE name WHEN 'rare' THEN 'refer' WHEN 'a' THEN 'allow' ELSE (n % 5003)::text END,
            '{"inputs":{"age":' || n % 100 || '}}', '{"decision":"in","reason":"' || repeat('.', 150) || '"}'
     FROM generate_series($1::int, $2::int) AS n,
          LATERAL (SELECT CASE WHEN n % 50000 = 11 THEN 'rare' WHEN n % 2 = 0 THEN 'a' ELSE 'b' END AS name) named`,
    [from, to, first, step],
  );
}

/** Every way to take at most one value of each list. */
export function combinations(choices) {
  return Object.entries(choices).reduce(
    (filters, [name, values]) =>
      filters.flatMap((filter) => [filter, ...values.map((value) => ({ ...filter, [name]: value }))]),
    [{}],
  );
}
