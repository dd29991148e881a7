// Buckets: the unit in which Citus spreads sessions and decisions over its nodes.
import { hash } from 'node:crypto';

/** Stored rows depend on this number and on the hash, and a migration spells out both. */
export const BUCKETS = 32;

export const ALL_BUCKETS: readonly number[] = Array.from({ length: BUCKETS }, (_, bucket) => bucket);

/** `id` is a session's, as `scoped` gives it. */
export function bucketOf(id: string): number {
  return Number.parseInt(hash('sha256', id).slice(0, 2), 16) % BUCKETS;
}

/** SQL for whether this database has Citus, without which the next cannot be parsed. */
export const HAS_CITUS = "to_regclass('pg_catalog.pg_dist_partition') IS NOT NULL";

/** SQL for the node of each bucket, in order. It has no rows until the tables are distributed. */
export const NODES_OF_BUCKETS = `
  SELECT (SELECT min(groupid) FROM pg_dist_placement WHERE shardid = shard) AS node
  FROM pg_dist_partition, generate_series(0, ${BUCKETS - 1}) AS bucket,
       get_shard_id_for_distribution_column(logicalrelid, bucket::smallint) AS shard
  WHERE logicalrelid = 'rulewell_sessions'::regclass ORDER BY bucket`;
