tests:
  - name: a prompt appeal
    inputs: { issued: "2026-03-03", delivery: handed, lives_abroad: false, received: "2026-03-10", gives_reason: false }
    expect: { decision: in_time, outputs: { deadline: "2026-03-31" } }
  - name: late with a reason
    inputs: { issued: "2026-03-03", delivery: emailed, lives_abroad: false, received: "2026-04-20", gives_reason: true }
    expect: { decision: referred }
  - name: late without one
    inputs: { issued: "2026-03-03", delivery: posted, lives_abroad: false, received: "2026-05-20", gives_reason: false }
    expect: { decision: refused }
