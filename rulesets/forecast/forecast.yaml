description: Next year's profit on a new product
inputs:
  recession: { type: boolean, distribution: { bernoulli: 0.2 } }
  units:
    type: integer
    domain: ">= 0"
    distribution: { normal: { mean: if recession then 6000 else 10000, sd: 1500 }, min: 0 }
  price: { type: number, distribution: { range: [42, 55] } }
  unit_cost: { type: number, distribution: { file: costs.csv, column: unit cost } }
  fixed_costs: { type: number, default: 150000 }
values:
  revenue: units * price
  profit: revenue - units * unit_cost - fixed_costs
  makes_a_loss: profit < 0
tests:
  - name: a thin margin makes a loss
    inputs: { recession: true, units: 6000, price: 45, unit_cost: 25 }
    expect: { outputs: { profit: -30000, makes_a_loss: true } }
