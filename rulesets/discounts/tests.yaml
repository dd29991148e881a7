tests:
  - name: a minor
    inputs: { age: 17, tier: gold, order_total: 2000 }
    expect: { decision: refer }
  - name: a member with a large order
    inputs: { age: 64, tier: Silver, order_total: 1200 }
    expect: { outputs: { Discount: 0.1 } }
  - name: a pensioner
    inputs: { age: 65, tier: none, order_total: 10 }
    expect: { outputs: { Discount: 0.05 } }
  - name: a member with a small order
    inputs: { age: 30, tier: gold, order_total: 1199.99 }
    expect: { outputs: { Discount: 0 } }
