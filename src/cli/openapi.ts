// `rulewell openapi`: prints the API document.
import { pino } from 'pino';
import { buildApp } from '../http/app.js';
import { assemble } from '../service/backend.js';
import { readSettings } from '../service/settings.js';

export async function printOpenApi(): Promise<void> {
  const log = pino({ level: 'silent' });
  const app = await buildApp(assemble(readSettings({}), log), log, { exposeDocs: true });
  await app.ready();
  process.stdout.write(app.swagger({ yaml: true }));
  await app.close();
}
