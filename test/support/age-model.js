// A small model in versions that differ only in an age limit.
export const ADMIN_TOKEN = 'admin-token-0123456789';
export const asAdmin = { authorization: `Bearer ${ADMIN_TOKEN}` };

export function entryAt(age, tests = [{ name: 'thirty', inputs: { age: 30 }, expect: { decision: 'in' } }]) {
  const model = {
    inputs: { age: { type: 'integer', domain: '[0..120]' }, name: { type: 'string', optional: true } },
    values: { door: { cases: [{ when: `age >= ${age}`, then: '"in"' }, { else: '"out"' }] } },
    decision: 'door',
    tests,
  };
  return { 'door.yaml': JSON.stringify(model, null, 1) };
}
