// The service's `Database`, in the test's own process.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { readSettings } from '../../dist/service/settings.js';
import { Database } from '../../dist/store/database.js';
import { migrate } from '../../dist/store/migrate.js';
import { folderWith, PROJECT } from './folders.js';

/** A folder with the migrations up to `last`, and with `more` files. */
export function migrationsUpTo(last, more = {}) {
  const folder = folderWith(more);
  const filter = (path) => !(Number(/(\d+)\.do\./.exec(path)?.[1]) > last);
  cpSync(join(PROJECT, 'migrations'), folder, { recursive: true, filter });
  return folder;
}

/** `losses` counts the times that it told its listeners to forget what they had cached. */
export async function openDatabase(t, DATABASE_URL, env = {}, migrations = undefined) {
  const { database: target, poolSize, limits } = readSettings({ DATABASE_URL, ...env });
  const database = Object.assign(new Database({ target, poolSize, limits }), { losses: 0 });
  database.onConnectionLost(() => database.losses++);
  t.teardown(() => database.close());
  await migrate(database, migrations);
  return database;
}
