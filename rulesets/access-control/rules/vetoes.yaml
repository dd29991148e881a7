module: vetoes
rules:
  - name: suspended
    when:
      - template: user
        conditions:
          - { slot: id, bind: "?who" }
          - { slot: status, expression: equals(suspended) }
      - template: request
        conditions: [{ slot: user, bind: "?who" }]
    then: { action: deny, reason: "{who} is suspended" }
