// The entry of a worker process. Node ends it at once if the primary dies.
import cluster from 'node:cluster';
import { type ErrorBody, present, RulewellError } from '../../common/errors.js';
import { createLog } from '../log.js';
import { type Course, serveHere } from '../serving.js';
import { readSettings } from '../settings.js';
import { untilStopped } from '../stopping.js';
import { Member } from './member.js';

/** The primary has read what these name. */
const READ_ALREADY = { RULEWELL_TLS_CERT: '', RULEWELL_TLS_KEY: '', RULEWELL_RULESET_ROOT: '', RULEWELL_WORKERS: '' };

async function work(member: Member, stopped: Promise<undefined>): Promise<void> {
  const { primary } = member;
  const { number, signingKey, embedded, settings: given } = await primary.call('join');
  const settings = { ...readSettings({ ...process.env, ...READ_ALREADY, RULEWELL_SIGNING_KEY: signingKey }), ...given };
  member.place = { number, of: settings.workers };
  const course: Course = {
    stopped,
    onReady(services) {
      member.services = services;
      return Promise.race([stopped, primary.call('ready')]);
    },
    onListening: (url) => void primary.call('listening', url),
    onClosed: () => member.drain(),
  };
  await serveHere(settings, createLog(settings.logLevel).child({ worker: number }), course, {
    embedded,
    workers: member,
  });
}

function reportOf(error: unknown): ErrorBody {
  if (error instanceof RulewellError) return error.toJSON();
  throw error;
}

await untilStopped(async (stopped) => {
  const self = present(cluster.worker);
  const member = new Member(self);
  const failure = await work(member, stopped).then(() => undefined, reportOf);
  await member.primary.call('leave', await member.readings(), failure);
  self.disconnect();
});
