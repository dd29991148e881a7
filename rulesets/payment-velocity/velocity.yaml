description: Stops an account that spends too fast. One session may watch many accounts.

policy: { default_decision: allow, combine: deny_overrides }

templates:
  - name: payment
    ttl: 1200
    slots:
      - { name: id, type: string, required: true }
      - { name: account, type: string, required: true }
      - { name: amount, type: number, domain: "> 0", required: true }
  - name: attempt
    description: A payment that is asking to go through
    transient: true
    slots:
      - { name: id, type: string, required: true }
      - { name: account, type: string, required: true }
      - { name: amount, type: number, domain: "> 0", required: true }
  - name: settled
    description: The attempt has been refused or recorded
    transient: true
    slots:
      - { name: id, type: string, required: true }
      - { name: account, type: string, required: true }
  - name: clearance
    description: A person has looked at the account, and lets it spend
    slots: [{ name: account, type: string, required: true }]

module: velocity
rules:
  - name: too-fast
    description: More than 1,000 in ten minutes
    salience: 10
    when:
      - { template: attempt, alias: a }
      - not: { template: settled, alias: s, where: s.id = a.id and s.account = a.account }
      - not: { template: clearance, alias: c, where: c.account = a.account }
      - {
          aggregate: sum,
          of: p.amount,
          as: spent,
          template: payment,
          alias: p,
          where: p.account = a.account,
          within: 600,
        }
      - where: spent + a.amount > 1000
    then:
      action: deny
      reason: "{a.account} would spend {spent + a.amount} in ten minutes"
      assert: [{ template: settled, set: { id: a.id, account: a.account } }]

  - name: record
    description: What was not refused is spent
    when:
      - { template: attempt, alias: a }
      - not: { template: settled, alias: s, where: s.id = a.id and s.account = a.account }
    then:
      assert:
        - { template: settled, set: { id: a.id, account: a.account } }
        - { template: payment, set: { id: a.id, account: a.account, amount: a.amount } }

tests:
  - name: the limit lifts after ten minutes
    steps:
      - facts: [{ template: attempt, data: { id: a, account: x, amount: 700 } }]
        expect: { decision: allow }
      - after: 60
        facts: [{ template: attempt, data: { id: b, account: x, amount: 400 } }]
        expect: { decision: deny, reason: x would spend 1100 in ten minutes }
      - after: 600
        facts: [{ template: attempt, data: { id: c, account: x, amount: 400 } }]
        expect: { decision: allow }
  - name: attempts that come together count against each other
    facts:
      - { template: attempt, data: { id: a, account: x, amount: 600 } }
      - { template: attempt, data: { id: b, account: x, amount: 600 } }
    expect: { decision: deny, reason: x would spend 1200 in ten minutes }
