# One session is one run of an agent. The session remembers what the agent has read.
templates:
  - name: tool_call
    slots:
      # Facts are a set, so each call needs an id of its own.
      - { name: id, type: string, required: true }
      - { name: tool, type: symbol, required: true }
      - { name: target, type: string }
      - { name: sensitivity, type: symbol, allowed_values: [public, internal, secret], default: public }

  - name: exposure
    description: Something secret that the agent has seen
    slots:
      - { name: source, type: string, required: true }
