# Higher salience fires first and the last action wins, so the strictest rule has the lowest salience.
module: guardrails
rules:
  - name: known-tools
    salience: 100
    when:
      - template: tool_call
        conditions:
          - { slot: tool, expression: "in([read_file, search, send_email, http_post])", bind: "?tool" }
    then: { action: allow, reason: "{tool} is an approved tool" }

  - name: remember-secrets
    salience: 100
    when:
      - template: tool_call
        conditions:
          - { slot: tool, expression: equals(read_file) }
          - { slot: sensitivity, expression: meets_or_exceeds(secret) }
          - { slot: target, bind: "?file" }
    then:
      assert:
        - { template: exposure, slots: { source: "?file" } }

  - name: many-emails
    salience: 50
    when:
      - template: tool_call
        conditions:
          - { slot: tool, expression: equals(send_email) }
          - { slot: tool, expression: "count_exceeds(tool_call, tool, send_email, 5)" }
    then: { action: escalate, reason: more than five emails in one run }

  - name: no-sending-after-secrets
    when:
      - template: tool_call
        conditions:
          - { slot: tool, expression: "in([send_email, http_post])" }
      - template: exposure
        conditions: [{ slot: source, bind: "?file" }]
    then:
      action: deny
      reason: "the agent has read {file}, so it may not send anything out"
      metadata: { control: data-loss }
