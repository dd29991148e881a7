description: Rates a supplier's offer from 0 to 1
inputs:
  unit_price: { type: number, domain: "> 0" }
  lead_days: { type: integer, domain: ">= 0" }
  defect_percent: { type: number, domain: "[0..100]", optional: true }
  certification: { type: enum, values: [none, pending, certified] }
  price_weight: { type: number, domain: ">= 0", default: 2 }
values:
  cost: { score: { interpolate: unit_price, range: [0, 1000], points: [[8, 1], [12, 0.6], [20, 0]] } }
  speed: { score: { interpolate: lead_days, range: [0, 1000], points: [[5, 1], [14, 0.7], [45, 0]] } }
  defects: { score: { exponential: "min(defect_percent, 5)", from: 5, to: 0, risk_aversion: -2 } }
  paperwork: { score: { discrete: certification, levels: { none: 0.2, pending: 0.6, certified: 1 } } }
  quality:
    description: A weak side counts for more than its share
    score: { aggregate: addmin, add_share: 0.5, of: [defects, paperwork] }
  overall: { score: { aggregate: geo, of: [cost, speed, quality], weights: [price_weight, 1, 2], required: [cost] } }
  verdict:
    cases:
      - { when: overall >= 0.7, then: '"shortlist"', reason: "The offer scores {decimal(overall, 2)}" }
      - { else: '"decline"', reason: "The offer scores {decimal(overall, 2)}, and the shortlist starts at 0.7" }
decision: verdict
tests:
  - name: the best offer scores 1
    inputs: { unit_price: 8, lead_days: 5, defect_percent: 0, certification: certified }
    expect: { decision: shortlist, outputs: { overall: 1 } }
  - name: nothing makes up for the worst price
    inputs: { unit_price: 20, lead_days: 5, defect_percent: 0, certification: certified }
    expect: { decision: decline, outputs: { overall: 0 } }
