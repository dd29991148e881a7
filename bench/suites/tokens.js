// Stateless evaluation with each kind of token, on one service.
import { ADMIN_TOKEN, asAdmin } from '../../test/support/age-model.js';
import { folderWith } from '../../test/support/folders.js';
import { AUDIENCE, startIdentityProvider } from '../../test/support/identity-provider.js';
import { TOKEN } from '../../test/support/service.js';
import { loader, startServer } from '../support/load.js';
import { alternate, column, reportRatio, suite } from '../support/measure.js';
import { ordersFor, pricingRows, pricingRules } from '../support/pricing.js';

const rows = pricingRows(1000);
const bodies = ordersFor(rows, 1000).map(({ input }) => ({
  ruleset: 'rules',
  facts: [{ template: 'order', data: input }],
}));

await suite(async (t) => {
  const provider = await startIdentityProvider(t);
  const service = await startServer(t, {
    RULEWELL_RULESET_ROOT: folderWith({ 'rules/a.yaml': pricingRules(rows) }),
    RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN,
    RULEWELL_OIDC_ISSUER: provider.issuer,
    RULEWELL_OIDC_AUDIENCE: AUDIENCE,
  });
  const stored = async (more) =>
    (await service.ok('POST /v1/tokens', { name: 'till', can: ['decide'], ...more }, asAdmin)).token;
  const cases = [
    ['A stored token', await stored()],
    ['One with a tenant, a list of rulesets and a rate', await stored({ tenant: 'a', rulesets: ['rul*'], rate: 1e6 })],
    ['A JWT that has been seen', await provider.token()],
  ];
  const loads = [TOKEN, ...cases.map(([, token]) => token)].map((token) =>
    loader(service, '/v1/evaluate', bodies, { token }),
  );
  const sides = loads.map((load) => () => load(1));
  await alternate(sides, 2);
  const [plain, ...rates] = column(await alternate(sides, 15), 'rate');
  for (const [index, [work]] of cases.entries())
    reportRatio(work, 'A token from the settings', 'requests/s', [rates[index], plain], { atLeast: 0.95 });
});
