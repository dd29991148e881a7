templates:
  - name: user
    slots:
      - { name: id, type: string, required: true }
      - { name: role, type: symbol, required: true, allowed_values: [viewer, editor, admin] }
      - { name: team, type: string, required: true }
      - { name: status, type: symbol, allowed_values: [active, suspended], default: active }

  - name: request
    description: What a user wants to do, and to which team's documents
    # A session keeps its users, and forgets each request once it is answered.
    transient: true
    slots:
      - { name: user, type: string, required: true }
      - { name: action, type: symbol, required: true, allowed_values: [read, write, delete] }
      - { name: team, type: string, required: true }
