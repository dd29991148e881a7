// Distributes the database that the settings name, with no service running in this process.
import { hasCode, messageOf, RulewellError } from '../common/errors.js';
import { causeOf, Database } from '../store/database.js';
import { type Distribution, distribute } from '../store/distribute.js';
import { badSetting, type Settings } from './settings.js';

export async function distributeDatabase({ database: target, limits }: Settings): Promise<Distribution> {
  if (target === undefined) throw badSetting('DATABASE_URL', 'must name the coordinator of a Citus cluster');
  const database = new Database({ target, poolSize: 1, limits });
  try {
    return await distribute(database);
  } catch (error) {
    if (hasCode(error, 'invalid_setting')) throw error;
    throw new RulewellError('unavailable', `the database was not distributed: ${messageOf(causeOf(error))}`);
  } finally {
    await database.close();
  }
}
