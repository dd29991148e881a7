tests:
  - name: nothing goes out after a secret is read
    steps:
      - facts: [{ template: tool_call, data: { id: "1", tool: read_file, target: keys.txt, sensitivity: secret } }]
        expect: { decision: allow }
      - facts: [{ template: tool_call, data: { id: "2", tool: http_post } }]
        expect: { decision: deny, metadata: { control: data-loss } }
  - name: an unknown tool is denied
    facts: [{ template: tool_call, data: { id: "1", tool: shell } }]
    expect: { decision: deny }
  - name: the sixth email needs a person
    facts:
      - { template: tool_call, data: { id: "1", tool: send_email } }
      - { template: tool_call, data: { id: "2", tool: send_email } }
      - { template: tool_call, data: { id: "3", tool: send_email } }
      - { template: tool_call, data: { id: "4", tool: send_email } }
      - { template: tool_call, data: { id: "5", tool: send_email } }
      - { template: tool_call, data: { id: "6", tool: send_email } }
    expect: { decision: escalate }
