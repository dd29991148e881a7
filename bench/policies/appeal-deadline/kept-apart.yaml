tests:
  - name: on the last day
    inputs: { issued: "2026-03-03", delivery: handed, lives_abroad: false, received: "2026-03-31", gives_reason: false }
    expect: { decision: in_time }
  - name: a day late
    inputs: { issued: "2026-03-03", delivery: handed, lives_abroad: false, received: "2026-04-01", gives_reason: false }
    expect: { decision: refused }
  - name: posted
    inputs: { issued: "2026-03-03", delivery: posted, lives_abroad: false, received: "2026-04-02", gives_reason: false }
    expect: { decision: in_time, outputs: { deadline: "2026-04-02" } }
  - name: ends on a Saturday
    inputs: { issued: "2026-03-05", delivery: posted, lives_abroad: false, received: "2026-04-06", gives_reason: false }
    expect: { decision: in_time, outputs: { deadline: "2026-04-06" } }
  - name: ends on a Sunday
    inputs: { issued: "2026-03-08", delivery: handed, lives_abroad: false, received: "2026-04-07", gives_reason: false }
    expect: { decision: refused, outputs: { deadline: "2026-04-06" } }
  - name: abroad
    inputs: { issued: "2026-03-03", delivery: handed, lives_abroad: true, received: "2026-04-28", gives_reason: false }
    expect: { decision: in_time, outputs: { deadline: "2026-04-28" } }
  - name: three months to the day
    inputs: { issued: "2026-03-03", delivery: handed, lives_abroad: false, received: "2026-06-30", gives_reason: true }
    expect: { decision: referred }
  - name: three months and a day
    inputs: { issued: "2026-03-03", delivery: handed, lives_abroad: false, received: "2026-07-01", gives_reason: true }
    expect: { decision: refused }
  - name: over a leap day
    inputs: { issued: "2028-02-08", delivery: handed, lives_abroad: false, received: "2028-03-07", gives_reason: false }
    expect: { decision: in_time, outputs: { deadline: "2028-03-07" } }
  - name: in time needs no reason
    inputs: { issued: "2026-03-03", delivery: handed, lives_abroad: false, received: "2026-03-10", gives_reason: true }
    expect: { decision: in_time }
