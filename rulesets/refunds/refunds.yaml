description: Who approves a refund. A whole ruleset can be one file.

templates:
  - name: refund
    slots:
      - { name: order, type: string, required: true }
      - { name: amount, type: float, required: true }
      - { name: days_since_delivery, type: integer, required: true }
      - { name: tier, type: symbol, allowed_values: [standard, gold], default: standard }

functions:
  - name: window
    type: raw
    body: |
      (deffunction window (?tier)
        (if (eq ?tier gold) then 60 else 30))

module: refunds
rules:
  - name: small-refund
    salience: 20
    when:
      - template: refund
        conditions:
          - { slot: amount, expression: greater_than(0), bind: "?amount" }
          - test: (<= ?amount 200)
    then: { action: allow, reason: "{amount} is refunded at once" }

  - name: large-refund
    salience: 20
    when:
      - template: refund
        conditions: [{ slot: amount, expression: greater_than(200), bind: "?amount" }]
    then:
      action: escalate
      reason: "{amount} needs a manager"
      metadata: { queue: managers }

  - name: too-late
    when:
      - template: refund
        conditions:
          - { slot: days_since_delivery, bind: "?days" }
          - { slot: tier, bind: "?tier" }
          - test: (> ?days (window ?tier))
    then: { action: deny, reason: "{days} days is too late for a {tier} customer" }

tests:
  - name: 200 is still small
    facts: [{ template: refund, data: { order: A1, amount: 200, days_since_delivery: 30 } }]
    expect: { decision: allow }
  - name: gold customers have longer
    facts: [{ template: refund, data: { order: A1, amount: 900, days_since_delivery: 45, tier: gold } }]
    expect: { decision: escalate, metadata: { queue: managers } }
  - name: too late overrides the amount
    facts: [{ template: refund, data: { order: A1, amount: 20, days_since_delivery: 31 } }]
    expect: { decision: deny }
