description: An invoice with VAT by category, a volume discount and an approval limit
inputs:
  lines:
    type: list
    items:
      type: object
      fields:
        price: { type: number, domain: ">= 0" }
        quantity: { type: integer, domain: ">= 1", default: 1 }
        category: { type: enum, values: [goods, books], default: goods }
  exporting: { type: boolean, default: false, description: Exports carry no VAT }
values:
  amounts: lines.price * lines.quantity
  net: sum(amounts)
  discount:
    description: Nothing on the first 1,000, then 2%, and 5% above 10,000
    expression: round half up(piecewise sum(net, [1000, 10000, null], [0, 0.02, 0.05])[1], 2)
  vat_rates: if lines.category = "books" then 0.07 else 0.19
  vat: if exporting or net = 0 then 0 else round half up(sum(amounts * vat_rates) * (net - discount) / net, 2)
  total: net - discount + vat
  approval:
    cases:
      - { when: total > 25000, then: '"manager"' }
      - { else: '"automatic"' }
decision: approval
outputs: [amounts, net, discount, vat, total]
tests:
  - name: books have the lower rate
    inputs: { lines: [{ price: 19.99, quantity: 3 }, { price: 10, category: books }] }
    expect: { decision: automatic, outputs: { net: 69.97, vat: 12.09, total: 82.06 } }
  - name: a large export has a discount and needs a manager
    inputs: { lines: [{ price: 30000 }], exporting: true }
    expect: { decision: manager, outputs: { discount: 1180, vat: 0, total: 28820 } }
