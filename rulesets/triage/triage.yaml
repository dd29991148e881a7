description: Who takes a support ticket, and how soon
inputs:
  outage: { type: boolean, question: Is the service down for the customer? }
  plan: { type: enum, values: [free, team, enterprise], question: Which plan are they on? }
  users_affected: { type: integer, domain: ">= 1", question: How many users are affected?, cost: 3 }
  about_billing: { type: boolean, question: Is it about a bill? }
values:
  queue:
    tree:
      - outage:
          true:
            - plan: { enterprise: page on-call }
            - users_affected >= 50: { true: page on-call, false: urgent }
      - about_billing: { true: billing }
      - plan: { free: community, "=": standard }
decision: queue
tests:
  - { name: an enterprise outage, inputs: { outage: true, plan: enterprise }, expect: { decision: page on-call } }
  - {
      name: a wide outage,
      inputs: { outage: true, plan: free, users_affected: 50 },
      expect: { decision: page on-call },
    }
  - { name: a narrow outage, inputs: { outage: true, plan: team, users_affected: 49 }, expect: { decision: urgent } }
  - { name: a bill, inputs: { outage: false, about_billing: true }, expect: { decision: billing } }
  - { name: a free plan, inputs: { outage: false, about_billing: false, plan: free }, expect: { decision: community } }
  - { name: a paid plan, inputs: { outage: false, about_billing: false, plan: team }, expect: { decision: standard } }
