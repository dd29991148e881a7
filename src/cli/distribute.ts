// `rulewell distribute`: spreads the database in DATABASE_URL over the nodes of Citus.
import { distributeDatabase } from '../service/distribution.js';
import { readSettings } from '../service/settings.js';
import { counted, type Output, print } from './output.js';

export async function distribute(options: Output): Promise<void> {
  const result = await distributeDatabase(readSettings(process.env));
  print(options, result, () => [
    result.changed ? 'distributed the sessions and the decision log' : 'the database is distributed already',
    ...result.nodes.map(({ host, port, buckets }) => `${host}:${port} has ${counted(buckets, 'bucket')}`),
  ]);
}
