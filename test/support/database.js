// The service's `Database`, in the test's own process.
import { readSettings } from '../../dist/service/settings.js';
import { Database } from '../../dist/store/database.js';
import { migrate } from '../../dist/store/migrate.js';

/** `losses` counts the times that it told its listeners to forget what they had cached. */
export async function openDatabase(t, DATABASE_URL, env = {}) {
  const { database: target, poolSize, limits } = readSettings({ DATABASE_URL, ...env });
  const database = Object.assign(new Database({ target, poolSize, limits }), { losses: 0 });
  database.onConnectionLost(() => database.losses++);
  t.teardown(() => database.close());
  await migrate(database);
  return database;
}
