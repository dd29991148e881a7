description: Make a new product, license it or drop it; and which unknown is worth a study first
inputs:
  plan: { type: enum, values: [drop, license, make] }
  units: { type: integer, distribution: { lognormal: { mu: 9.2, sigma: 0.5 } } }
  unit_cost: { type: number, distribution: { range: [24, 30] } }
  rival_enters: { type: boolean, distribution: { bernoulli: 0.3 } }
values:
  price: if rival_enters then 42 else 50
  profit:
    cases:
      - { when: plan = "make", then: units * (price - unit_cost) - 170000 }
      - { when: plan = "license", then: units * price * 0.08 }
      - { else: 0 }
outputs: [profit]
tests:
  - name: making it carries the fixed costs
    inputs: { plan: make, units: 10000, unit_cost: 27, rival_enters: false }
    expect: { outputs: { profit: 60000 } }
  - name: a licence pays a royalty
    inputs: { plan: license, units: 10000, rival_enters: true }
    expect: { outputs: { profit: 33600 } }
  - name: dropping it costs nothing
    inputs: { plan: drop }
    expect: { outputs: { profit: 0 } }
