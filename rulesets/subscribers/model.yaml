description: Two years of subscribers meet a price list with an introductory offer
uses: { prices: prices.csv }
inputs:
  markup: { type: number, default: 1, description: Scales every price }
  signups: { type: integer, distribution: { normal: { mean: 60, sd: 10 }, min: 0 }, description: In a month }
  quitting:
    {
      type: number,
      distribution: { uniform: [0.2, 0.5] },
      description: The share who leave in a month that is too dear,
    }
values:
  list_price: "prices({Months: 12, Usage: 30}).Price * markup"
agents:
  business:
    count: 1
    properties: { revenue: 0, lost: 0 }
    on:
      tick:
        spawn: { kind: subscriber, count: signups }
      payment:
        set: { revenue: self.revenue + event.amount }
      cancellation:
        set: { lost: self.lost + 1 }
  subscriber:
    count: 500
    properties:
      usage: { lognormal: { mu: 2.7, sigma: 0.6 } }
      worth_to_them: 6 + self.usage * (0.2 + 0.6 * random())
      months: 0
      bill: 0
    on:
      tick:
        - set: { bill: "prices({Months: self.months, Usage: self.usage}).Price * markup" }
        - when: random() < (if self.bill > self.worth_to_them then quitting else 0.02)
          send: { event: cancellation, to: business }
          remove: true
        - set: { months: self.months + 1 }
          send: { event: payment, to: business, data: { amount: self.bill } }
measures:
  subscribers: count(subscriber)
  revenue: sum(business.revenue)
  lost: sum(business.lost)
ticks: 24
tests:
  - name: a tenth more on the list price
    inputs: { markup: 1.1 }
    expect: { outputs: { list_price: 22 } }
