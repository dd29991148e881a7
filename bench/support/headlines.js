// The figures that a user would choose by, picked from the page's detailed tables.

/** What a user does; and for each size of it, the row of the detail, by its first two cells. */
const HEADLINES = [
  [
    'Decide over HTTP',
    'a bare Fastify echo',
    'Fastify echo',
    { '1,000 rules': 'Evaluate, 1,000 rules', '10,000 rows': 'Evaluate, a table of 10,000 rows' },
  ],
  [
    'Keep a fact in a session, durably',
    'one INSERT a request',
    'One INSERT a request',
    { '64 clients': 'Session writes' },
  ],
  [
    'Look up a table',
    'json-logic-engine',
    'json-logic-engine',
    { '10 rows': 'Table of 10 rows', '100 rows': 'Table of 100 rows', '1,000 rows': 'Table of 1,000 rows' },
  ],
  [
    'Look up a table',
    'zen-engine (GoRules)',
    'zen-engine',
    { '10 rows': 'Table of 10 rows', '10,000 rows': 'Table of 10,000 rows' },
  ],
  [
    'Check access',
    'Cedar, as WebAssembly',
    'Cedar',
    { '10 rules': 'Access policy of 10 rules', '1,000 rules': 'Access policy of 1,000 rules' },
  ],
  ['Run rules', 'CLIPS', 'CLIPS', { '10 rules': '10 rules', '10,000 rules': '10,000 rules' }],
  [
    'Join facts',
    'CLIPS',
    'CLIPS',
    { '1,000 facts': 'Three-way join over 1,000 facts', '100,000 facts': 'Three-way join over 100,000 facts' },
  ],
  [
    'Search for a seating plan',
    'CLIPS',
    'CLIPS',
    { '32 guests': 'Miss Manners, 32 guests', '128 guests': 'Miss Manners, 128 guests' },
  ],
  [
    'Calculate money exactly',
    'zen-engine (GoRules)',
    'zen-engine',
    { 'a tax': 'Tax calculation', 'an invoice': 'Invoice of 100 lines' },
  ],
  ['Run a DMN model', 'the fastest engine for Node', 'dmn-elements, parsed once', { '12 tables': 'Lending as tables' }],
];

/** A time is turned over, so that more is always better. */
function speedOf(page, work, beside) {
  const cells = page
    .split('\n')
    .map((line) => line.split('|').map((cell) => cell.trim()))
    .find(([, first, second]) => first === work && second === beside);
  if (cells === undefined) return undefined;
  const ratio = Number.parseFloat(cells[4].replaceAll(',', ''));
  return cells[3].endsWith('/s') ? ratio : 1 / ratio;
}

export const worded = (ratio) => `${Number(ratio.toPrecision(2)).toLocaleString('en')}×`;

export function headlinesOf(page) {
  return HEADLINES.map(([doing, peer, beside, works]) => ({
    doing,
    peer,
    sizes: Object.entries(works)
      .map(([size, work]) => ({ size, ratio: speedOf(page, work, beside) }))
      .filter(({ ratio }) => ratio !== undefined),
  }));
}
