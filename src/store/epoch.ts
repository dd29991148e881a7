// Tells one history of the database from another.
//
// A promoted standby or a restored backup may lack writes that we saw.

/** A connection that sets this vouches that its server never loses a commit. */
export const FIXED_EPOCH = 'rulewell.epoch';

/** SQL for a text that changes whenever the history may have. A proxy can hide a reconnect, but not this. */
export const EPOCH = `coalesce(
  nullif(current_setting('${FIXED_EPOCH}', true), ''),
  concat_ws(' ', extract(epoch FROM pg_postmaster_start_time()), 'rulewell_sessions'::regclass::oid,
            (SELECT oid FROM pg_database WHERE datname = current_database())))`;
