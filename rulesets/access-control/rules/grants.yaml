module: grants
rules:
  - name: anyone-reads
    when:
      - template: user
        conditions: [{ slot: id, bind: "?who" }]
      - template: request
        conditions:
          - { slot: user, bind: "?who" }
          - { slot: action, expression: equals(read) }
    then: { action: allow, reason: "{who} may read" }

  - name: editors-write-own-team
    when:
      - template: user
        alias: u
        conditions:
          - { slot: id, bind: "?who" }
          - { slot: role, expression: equals(editor) }
      - template: request
        conditions:
          - { slot: user, expression: equals($u.id) }
          - { slot: action, expression: equals(write) }
          - { slot: team, expression: equals($u.team), bind: "?team" }
    then: { action: allow, reason: "{who} may write in team {team}" }

  - name: admins-change-anything
    when:
      - template: user
        conditions:
          - { slot: id, bind: "?who" }
          - { slot: role, expression: equals(admin) }
      - template: request
        conditions:
          - { slot: user, bind: "?who" }
          - { slot: action, expression: "in([write, delete])" }
    then: { action: allow, reason: "{who} is an admin" }
