tests:
  - name: a viewer reads
    facts:
      - { template: user, data: { id: ana, role: viewer, team: sales } }
      - { template: request, data: { user: ana, action: read, team: legal } }
    expect: { decision: allow }
  - name: an editor writes in their own team
    facts:
      - { template: user, data: { id: ana, role: editor, team: sales } }
      - { template: request, data: { user: ana, action: write, team: sales } }
    expect: { decision: allow, reason: ana may write in team sales }
  - name: but not in another
    facts:
      - { template: user, data: { id: ana, role: editor, team: sales } }
      - { template: request, data: { user: ana, action: write, team: legal } }
    expect: { decision: deny }
  - name: suspension overrides even an admin
    facts:
      - { template: user, data: { id: ana, role: admin, team: sales, status: suspended } }
      - { template: request, data: { user: ana, action: delete, team: legal } }
    expect: { decision: deny, rule_trace: ["grants::admins-change-anything", "vetoes::suspended"] }
  - name: a request is answered once, and has no bearing on the next
    steps:
      - facts:
          - { template: user, data: { id: ana, role: editor, team: sales, status: suspended } }
          - { template: request, data: { user: ana, action: read, team: sales } }
        expect: { decision: deny, reason: ana is suspended }
      - facts:
          - { template: user, data: { id: bob, role: viewer, team: sales } }
          - { template: request, data: { user: bob, action: read, team: sales } }
        expect: { decision: allow, reason: bob may read }
      - facts: [{ template: request, data: { user: bob, action: read, team: sales } }]
        expect: { decision: allow, reason: bob may read }
