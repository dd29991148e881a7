// One piece of work for every engine: pick a price band by two texts and a range.

const BANDS = 5;
const PRODUCTS = 20;

export function pricingRows(count) {
  return Array.from({ length: count }, (_, id) => {
    const low = (id % BANDS) * 100;
    const pair = Math.floor(id / BANDS);
    return {
      id,
      region: `region${Math.floor(pair / PRODUCTS)}`,
      product: `product${pair % PRODUCTS}`,
      low,
      high: low + 99,
    };
  });
}

/** Orders spread over the rows, each with the id of the row that it must get. */
export function ordersFor(rows, count = 1024) {
  return Array.from({ length: count }, (_, index) => {
    const { id, region, product, low } = rows[(index * 7919) % rows.length];
    return { input: { region, product, amount: low + ((index * 31) % 100) }, answer: id };
  });
}

export function pricingRules(rows) {
  const rule = ({ id, region, product, low, high }) => `
  - name: r${id}
    when:
      - template: order
        conditions:
          - { slot: region, expression: equals(${region}) }
          - { slot: product, expression: equals(${product}) }
          - { slot: amount, expression: greater_than(${low - 1}) }
          - { slot: amount, expression: less_than(${high + 1}) }
    then: { action: allow, reason: "${id}" }`;
  return `templates:
  - name: order
    slots: [{ name: region, type: string }, { name: product, type: string }, { name: amount, type: integer }]
module: pricing
rules:${rows.map(rule).join('')}\n`;
}

export function pricingTable(rows) {
  const lines = rows.map(({ id, region, product, low, high }) => `${region},${product},${low}..${high},=${id}`);
  return `in:region,in:product,in:amount,out:band\n${lines.join('\n')}\n`;
}

/** The same table as its owner would write it. */
export function plainPricingTable(rows) {
  const lines = rows.map(({ id, region, product, low, high }) => `${region},${product},${low} to ${high},${id}`);
  return `If,,,Then\nRegion,Product,Amount ($),band\n${lines.join('\n')}\n`;
}
