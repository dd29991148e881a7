tests:
  - name: 9 chairs for a gold customer
    inputs: { product: Chair, quantity: 9, customer_tier: gold }
    expect: { outputs: { Unit price: 189, Discount: 0 } }
  - name: 10 chairs for a silver customer
    inputs: { product: Chair, quantity: 10, customer_tier: silver }
    expect: { outputs: { Unit price: 175, Discount: 0.05 } }
  - name: 50 chairs for a bronze customer
    inputs: { product: Chair, quantity: 50, customer_tier: bronze }
    expect: { outputs: { Unit price: 175, Discount: 0 } }
  - name: 51 chairs for a gold customer
    inputs: { product: Chair, quantity: 51, customer_tier: gold }
    expect: { outputs: { Unit price: 159, Discount: 0.1 } }
  - name: 51 chairs for a silver customer
    inputs: { product: Chair, quantity: 51, customer_tier: silver }
    expect: { outputs: { Unit price: 159, Discount: 0.05 } }
  - name: 4 desks for a gold customer
    inputs: { product: Desk, quantity: 4, customer_tier: gold }
    expect: { outputs: { Unit price: 420, Discount: 0 } }
  - name: 5 desks for a gold customer
    inputs: { product: Desk, quantity: 5, customer_tier: gold }
    expect: { outputs: { Unit price: 389.5, Discount: 0.08 } }
  - name: 5 desks for a bronze customer
    inputs: { product: Desk, quantity: 5, customer_tier: bronze }
    expect: { outputs: { Unit price: 389.5, Discount: 0 } }
  - name: 1 meeting table for a gold customer
    inputs: { product: Meeting table, quantity: 1, customer_tier: gold }
    expect: { outputs: { Unit price: 1250, Discount: 0.1 } }
  - name: 1 meeting table for a silver customer
    inputs: { product: Meeting table, quantity: 1, customer_tier: silver }
    expect: { outputs: { Unit price: 1250, Discount: 0 } }
  - name: a product that is not on the list has no price
    inputs: { product: Lamp, quantity: 1, customer_tier: gold }
    expect: { outputs: { Unit price: null } }
