// Calling as one caller or another.
import { asAdmin } from './age-model.js';

export const bearing = (token) => ({ authorization: `Bearer ${token}` });

/** The headers of a new stored token. */
export async function callerWith(service, rights, maker = asAdmin) {
  return bearing((await service.ok('POST /v1/tokens', { name: 'someone', can: ['admin'], ...rights }, maker)).token);
}
