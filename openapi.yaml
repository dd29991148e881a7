openapi: 3.1.0
info:
  title: Rulewell
  version: 0.1.0
  description: Post facts, and get a decision with its reasons.
components:
  securitySchemes:
    token:
      type: http
      scheme: bearer
  schemas: {}
paths:
  /metrics:
    get:
      operationId: metrics
      summary: Metrics for Prometheus
      tags:
        - Operations
      description: Needs the right `audit`.
      responses:
        "200":
          description: Prometheus text.
          content:
            text/plain:
              schema:
                type: string
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/evaluate:
    post:
      operationId: evaluate
      summary: Decide, with or without a session
      tags:
        - Decide
      description: Needs the right `decide`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - ruleset
              properties:
                ruleset:
                  type: string
                  description: A folder or file under the ruleset root ("" is the root itself), a
                    published name, or `name@version`.
                facts:
                  type: array
                  items:
                    type: object
                    required:
                      - template
                      - data
                    properties:
                      template:
                        type: string
                      data:
                        type: object
                        additionalProperties: true
                        description: Slot values by name.
                  description: For rules, which require it.
                inputs:
                  type: object
                  additionalProperties: true
                  description: "For a model or table: the inputs that are known."
                outputs:
                  type: array
                  items:
                    type: string
                  description: The values wanted; all by default.
                explain:
                  type: boolean
                  description: Adds `trace`.
                refresh:
                  type: boolean
                  description: Fires every standing match again, not only new ones.
                reasons:
                  description: True adds `reasons`.
                as_of:
                  description: A date or an instant to take for now. Not with a `session_id`.
                service:
                  description: "For DMN: the name of a decision service to call. Its input
                    decisions are then inputs."
                ask:
                  description: "For DMN: true makes an absent input unknown, not null, so that the
                    reply says what to ask."
                session_id:
                  type:
                    - string
                    - "null"
                  description: Creates or continues a session.
                  maxLength: 256
                dry_run:
                  type: boolean
                  description: Answers, but leaves the session as it was.
                upgrade:
                  type: boolean
                  description: Moves the session to the ruleset's current version, keeping its
                    facts.
              description: An unknown key is ignored and named in `warnings`, unless it is a
                near miss of a known one.
            example:
              ruleset: access-control
              facts:
                - template: user
                  data:
                    id: ana
                    role: editor
                    team: web
                - template: request
                  data:
                    user: ana
                    action: write
                    team: web
        description: An unknown key is ignored and named in `warnings`, unless it is a
          near miss of a known one.
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 255
          in: header
          name: idempotency-key
          required: false
          description: A repeat in the same session gets the first reply.
        - schema:
            type: string
          in: header
          name: idempotency-key-json
          required: false
          description: "In the place of Idempotency-Key: the same as a JSON string, for
            text that a header would change."
      responses:
        "200":
          description: The decision. A denial is a 200 too.
          content:
            application/json:
              schema:
                type: object
                required:
                  - decision
                  - reason
                  - rule_trace
                  - module_trace
                  - duration_us
                  - attestation_token
                  - metadata
                  - ruleset_version
                properties:
                  decision:
                    type:
                      - string
                      - "null"
                    description: For rules, the deciding action. For a model, its decision value, or
                      `undetermined`.
                  reason:
                    type:
                      - string
                      - "null"
                    description: Why.
                  reasons:
                    type: array
                    items:
                      type: object
                      required:
                        - id
                        - text
                      properties:
                        id:
                          type: string
                        text:
                          type: string
                        met:
                          type: boolean
                          description: "For a criterion: whether it was satisfied."
                        source:
                          type: string
                        quote:
                          type: string
                    description: "If asked for: the rules, criteria, cases or rows that decided."
                  rule_trace:
                    type: array
                    items:
                      type: string
                    description: The rules that gave an action, as `module::rule`, in order.
                  module_trace:
                    type: array
                    items:
                      type: string
                  duration_us:
                    type: integer
                    description: Time spent deciding, without HTTP or the database.
                  attestation_token:
                    type:
                      - string
                      - "null"
                    description: Null without a signing key.
                  metadata:
                    type: object
                    additionalProperties: true
                    description: The deciding rule's metadata.
                  ruleset_version:
                    type: string
                    description: A hash of all the ruleset's files.
                  session_created:
                    type: boolean
                    description: "With a `session_id`: whether this call began the session."
                  warnings:
                    type: array
                    items:
                      type: string
                  outputs:
                    type: object
                    additionalProperties: true
                    description: A model's known values, a table's row, or what rules gave.
                  complete:
                    type: boolean
                    description: Whether the answer is the same however the unknown inputs are
                      filled in.
                  missing:
                    type: array
                    items:
                      type: string
                    description: The unknown inputs that can still change the answer.
                  shortest_path:
                    type: array
                    items:
                      type: string
                    description: The cheapest of them that could settle it.
                  next_question:
                    type: object
                    required:
                      - input
                      - question
                      - type
                      - cost
                    properties:
                      input:
                        type: string
                      question:
                        type: string
                      type:
                        type: string
                      values:
                        type: array
                        items:
                          anyOf:
                            - type: string
                            - type: number
                      domain:
                        type: string
                      cost:
                        type: number
                  exact:
                    type: boolean
                    description: False if the search passed its budget, so that `missing` may hold
                      too much.
                  inputs_used:
                    type: array
                    items:
                      type: string
                    description: "With `explain`: in order of first use."
                  trace:
                    anyOf:
                      - type: array
                        items:
                          type: object
                          required:
                            - rule
                            - action
                            - reason
                            - matched
                            - asserted
                          properties:
                            rule:
                              type: string
                            action:
                              type:
                                - string
                                - "null"
                              description: Null for a rule that only asserts.
                            reason:
                              type:
                                - string
                                - "null"
                              description: Null for a rule that only asserts.
                            matched:
                              type: array
                              items:
                                type: object
                                required:
                                  - template
                                  - data
                                properties:
                                  template:
                                    type: string
                                  data:
                                    type: object
                                    additionalProperties: true
                                    description: Slot values by name.
                            asserted:
                              type: array
                              items:
                                type: object
                                required:
                                  - template
                                  - data
                                properties:
                                  template:
                                    type: string
                                  data:
                                    type: object
                                    additionalProperties: true
                                    description: Slot values by name.
                              description: A logical fact, here or in `matched`, also has `derived_by`.
                            retracted:
                              type: array
                              items:
                                type: object
                                required:
                                  - template
                                  - data
                                properties:
                                  template:
                                    type: string
                                  data:
                                    type: object
                                    additionalProperties: true
                                    description: Slot values by name.
                            aggregates:
                              type: object
                              additionalProperties: true
                              description: By name.
                            outputs:
                              type: object
                              additionalProperties: true
                              description: What it gave, by name.
                            behind:
                              type: array
                              items:
                                type: object
                                required:
                                  - template
                                  - data
                                properties:
                                  template:
                                    type: string
                                  data:
                                    type: object
                                    additionalProperties: true
                                    description: Slot values by name.
                              description: Some of the facts that its `exists` and aggregates found.
                            standing:
                              type: boolean
                              description: It fired earlier, and counts under the policy because it still
                                matches.
                      - type: object
                        additionalProperties: true
                        description: By value name.
                    description: "With `explain`: each firing, or each value."
                description: The decision. A denial is a 200 too.
              example:
                decision: allow
                reason: ana may write in team web
                rule_trace:
                  - grants::editors-write-own-team
                module_trace:
                  - grants
                duration_us: 12
                attestation_token: null
                metadata: {}
                ruleset_version: 5f1c0e9a7b3d4c2e8a6f0b1d3c5e7a90
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/evaluate/batch:
    post:
      operationId: evaluateBatch
      summary: Decide many independent requests
      tags:
        - Decide
      description: Needs the right `decide`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - ruleset
                - requests
              properties:
                ruleset:
                  type: string
                  description: A folder or file under the ruleset root ("" is the root itself), a
                    published name, or `name@version`.
                requests:
                  type: array
                  items: {}
                  description: Each as the body of evaluate, without `ruleset` or a session.
              additionalProperties: false
            example:
              ruleset: access-control
              requests:
                - facts:
                    - template: user
                      data:
                        id: ana
                        role: editor
                        team: web
                    - template: request
                      data:
                        user: ana
                        action: write
                        team: web
                - facts: []
      responses:
        "200":
          description: In order, with an error object in the place of a bad request.
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                  - count
                properties:
                  items:
                    type: array
                    items:
                      anyOf:
                        - type: object
                          required:
                            - decision
                            - reason
                            - rule_trace
                            - module_trace
                            - duration_us
                            - attestation_token
                            - metadata
                            - ruleset_version
                          properties:
                            decision:
                              type:
                                - string
                                - "null"
                              description: For rules, the deciding action. For a model, its decision value, or
                                `undetermined`.
                            reason:
                              type:
                                - string
                                - "null"
                              description: Why.
                            reasons:
                              type: array
                              items:
                                type: object
                                required:
                                  - id
                                  - text
                                properties:
                                  id:
                                    type: string
                                  text:
                                    type: string
                                  met:
                                    type: boolean
                                    description: "For a criterion: whether it was satisfied."
                                  source:
                                    type: string
                                  quote:
                                    type: string
                              description: "If asked for: the rules, criteria, cases or rows that decided."
                            rule_trace:
                              type: array
                              items:
                                type: string
                              description: The rules that gave an action, as `module::rule`, in order.
                            module_trace:
                              type: array
                              items:
                                type: string
                            duration_us:
                              type: integer
                              description: Time spent deciding, without HTTP or the database.
                            attestation_token:
                              type:
                                - string
                                - "null"
                              description: Null without a signing key.
                            metadata:
                              type: object
                              additionalProperties: true
                              description: The deciding rule's metadata.
                            ruleset_version:
                              type: string
                              description: A hash of all the ruleset's files.
                            session_created:
                              type: boolean
                              description: "With a `session_id`: whether this call began the session."
                            warnings:
                              type: array
                              items:
                                type: string
                            outputs:
                              type: object
                              additionalProperties: true
                              description: A model's known values, a table's row, or what rules gave.
                            complete:
                              type: boolean
                              description: Whether the answer is the same however the unknown inputs are
                                filled in.
                            missing:
                              type: array
                              items:
                                type: string
                              description: The unknown inputs that can still change the answer.
                            shortest_path:
                              type: array
                              items:
                                type: string
                              description: The cheapest of them that could settle it.
                            next_question:
                              type: object
                              required:
                                - input
                                - question
                                - type
                                - cost
                              properties:
                                input:
                                  type: string
                                question:
                                  type: string
                                type:
                                  type: string
                                values:
                                  type: array
                                  items:
                                    anyOf:
                                      - type: string
                                      - type: number
                                domain:
                                  type: string
                                cost:
                                  type: number
                            exact:
                              type: boolean
                              description: False if the search passed its budget, so that `missing` may hold
                                too much.
                            inputs_used:
                              type: array
                              items:
                                type: string
                              description: "With `explain`: in order of first use."
                            trace:
                              anyOf:
                                - type: array
                                  items:
                                    type: object
                                    required:
                                      - rule
                                      - action
                                      - reason
                                      - matched
                                      - asserted
                                    properties:
                                      rule:
                                        type: string
                                      action:
                                        type:
                                          - string
                                          - "null"
                                        description: Null for a rule that only asserts.
                                      reason:
                                        type:
                                          - string
                                          - "null"
                                        description: Null for a rule that only asserts.
                                      matched:
                                        type: array
                                        items:
                                          type: object
                                          required:
                                            - template
                                            - data
                                          properties:
                                            template:
                                              type: string
                                            data:
                                              type: object
                                              additionalProperties: true
                                              description: Slot values by name.
                                      asserted:
                                        type: array
                                        items:
                                          type: object
                                          required:
                                            - template
                                            - data
                                          properties:
                                            template:
                                              type: string
                                            data:
                                              type: object
                                              additionalProperties: true
                                              description: Slot values by name.
                                        description: A logical fact, here or in `matched`, also has `derived_by`.
                                      retracted:
                                        type: array
                                        items:
                                          type: object
                                          required:
                                            - template
                                            - data
                                          properties:
                                            template:
                                              type: string
                                            data:
                                              type: object
                                              additionalProperties: true
                                              description: Slot values by name.
                                      aggregates:
                                        type: object
                                        additionalProperties: true
                                        description: By name.
                                      outputs:
                                        type: object
                                        additionalProperties: true
                                        description: What it gave, by name.
                                      behind:
                                        type: array
                                        items:
                                          type: object
                                          required:
                                            - template
                                            - data
                                          properties:
                                            template:
                                              type: string
                                            data:
                                              type: object
                                              additionalProperties: true
                                              description: Slot values by name.
                                        description: Some of the facts that its `exists` and aggregates found.
                                      standing:
                                        type: boolean
                                        description: It fired earlier, and counts under the policy because it still
                                          matches.
                                - type: object
                                  additionalProperties: true
                                  description: By value name.
                              description: "With `explain`: each firing, or each value."
                          description: The decision. A denial is a 200 too.
                          examples:
                            - decision: allow
                              reason: ana may write in team web
                              rule_trace:
                                - grants::editors-write-own-team
                              module_trace:
                                - grants
                              duration_us: 12
                              attestation_token: null
                              metadata: {}
                              ruleset_version: 5f1c0e9a7b3d4c2e8a6f0b1d3c5e7a90
                        - type: object
                          required:
                            - error
                            - detail
                          properties:
                            error:
                              type: string
                              description: A stable code.
                            detail:
                              type: string
                              description: The cause and its place, in words.
                            field:
                              type: string
                              description: The request field or slot at fault.
                            diagnostics:
                              type: array
                              items:
                                type: object
                                required:
                                  - severity
                                  - code
                                  - message
                                  - file
                                  - line
                                  - column
                                properties:
                                  severity:
                                    enum:
                                      - error
                                      - warning
                                  code:
                                    type: string
                                  message:
                                    type: string
                                  file:
                                    type: string
                                    description: From the ruleset's own folder.
                                  line:
                                    type: integer
                                  column:
                                    type: integer
                                  example:
                                    type: object
                                    additionalProperties: true
                                    description: Inputs or facts that show it.
                            errors:
                              type: array
                              items:
                                type: object
                                additionalProperties: true
                                description: A broken constraint.
                            retry_after:
                              type: integer
                              description: "With `rate_limited`: the seconds to wait."
                            tests:
                              type: object
                              additionalProperties: true
                              description: "With `tests_failed`: as `POST /v1/test` gives them."
                          description: A refusal. Nothing was changed, except perhaps after a 503.
                          examples:
                            - error: validation_error
                              detail: 'facts[0]: slot "role" of "user" is required'
                              field: role
                  count:
                    type: integer
                description: In order, with an error object in the place of a bad request.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/facts:
    post:
      operationId: assertFact
      summary: Add a fact; the rules that it matches fire at the next evaluation
      tags:
        - Working memory
      description: Needs the right `decide`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - session_id
                - template
                - data
              properties:
                session_id:
                  type: string
                  maxLength: 256
                  description: A session that evaluate began.
                template:
                  type: string
                data:
                  type: object
                  additionalProperties: true
                  description: Slot values by name.
              additionalProperties: false
            example:
              session_id: agent-7
              template: tool_call
              data:
                id: c1
                tool: read_file
                target: payroll.csv
                sensitivity: secret
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 255
          in: header
          name: idempotency-key
          required: false
          description: A repeat in the same session gets the first reply.
        - schema:
            type: string
          in: header
          name: idempotency-key-json
          required: false
          description: "In the place of Idempotency-Key: the same as a JSON string, for
            text that a header would change."
      responses:
        "200":
          description: The fact is stored.
          content:
            application/json:
              schema:
                type: object
                required:
                  - success
                properties:
                  success:
                    type: boolean
                  warnings:
                    type: array
                    items:
                      type: string
                description: The fact is stored.
              example:
                success: true
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
    delete:
      operationId: retract
      summary: Remove facts
      tags:
        - Working memory
      description: Needs the right `decide`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - session_id
                - template
              properties:
                session_id:
                  type: string
                  maxLength: 256
                  description: A session that evaluate began.
                template:
                  type: string
                filter:
                  type:
                    - object
                    - "null"
                  additionalProperties: true
                  description: Slot values that must all be equal. Without it, every fact of the
                    template.
              additionalProperties: false
            example:
              session_id: agent-7
              template: tool_call
              filter:
                tool: read_file
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 255
          in: header
          name: idempotency-key
          required: false
          description: A repeat in the same session gets the first reply.
        - schema:
            type: string
          in: header
          name: idempotency-key-json
          required: false
          description: "In the place of Idempotency-Key: the same as a JSON string, for
            text that a header would change."
      responses:
        "200":
          description: How many facts went.
          content:
            application/json:
              schema:
                type: object
                required:
                  - retracted_count
                properties:
                  retracted_count:
                    type: integer
                  warnings:
                    type: array
                    items:
                      type: string
                description: How many facts went.
              example:
                retracted_count: 1
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/query:
    post:
      operationId: query
      summary: Read facts
      tags:
        - Working memory
      description: Needs the right `decide`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - session_id
                - template
              properties:
                session_id:
                  type: string
                  maxLength: 256
                  description: A session that evaluate began.
                template:
                  type: string
                filter:
                  type:
                    - object
                    - "null"
                  additionalProperties: true
                  description: Slot values that must all be equal. Without it, every fact of the
                    template.
              additionalProperties: false
            example:
              session_id: agent-7
              template: tool_call
              filter:
                tool: read_file
      responses:
        "200":
          description: Oldest first.
          content:
            application/json:
              schema:
                type: object
                required:
                  - facts
                properties:
                  facts:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: Slot values by name.
                  warnings:
                    type: array
                    items:
                      type: string
                description: Oldest first.
              example:
                facts:
                  - id: c1
                    tool: read_file
                    target: payroll.csv
                    sensitivity: secret
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/templates:
    get:
      operationId: listTemplates
      summary: List a session's templates
      tags:
        - Working memory
      description: Needs the right `decide`.
      parameters:
        - schema:
            type: string
          in: header
          name: x-session-id
          required: false
          description: The session's id. This or its JSON form is required.
        - schema:
            type: string
          in: header
          name: x-session-id-json
          required: false
          description: "In the place of X-Session-Id: the same as a JSON string, for text
            that a header would change."
      responses:
        "200":
          description: From the session's version of its ruleset.
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                  - count
                properties:
                  items:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: One definition, with the keys that Fathom lists.
                  count:
                    type: integer
                description: From the session's version of its ruleset.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/rules:
    get:
      operationId: listRules
      summary: List a session's rules
      tags:
        - Working memory
      description: Needs the right `decide`.
      parameters:
        - schema:
            type: string
          in: header
          name: x-session-id
          required: false
          description: The session's id. This or its JSON form is required.
        - schema:
            type: string
          in: header
          name: x-session-id-json
          required: false
          description: "In the place of X-Session-Id: the same as a JSON string, for text
            that a header would change."
      responses:
        "200":
          description: From the session's version of its ruleset.
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                  - count
                properties:
                  items:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: One definition, with the keys that Fathom lists.
                  count:
                    type: integer
                description: From the session's version of its ruleset.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/modules:
    get:
      operationId: listModules
      summary: List a session's modules
      tags:
        - Working memory
      description: Needs the right `decide`.
      parameters:
        - schema:
            type: string
          in: header
          name: x-session-id
          required: false
          description: The session's id. This or its JSON form is required.
        - schema:
            type: string
          in: header
          name: x-session-id-json
          required: false
          description: "In the place of X-Session-Id: the same as a JSON string, for text
            that a header would change."
      responses:
        "200":
          description: From the session's version of its ruleset.
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                  - count
                properties:
                  items:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: One definition, with the keys that Fathom lists.
                  count:
                    type: integer
                description: From the session's version of its ruleset.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/session:
    get:
      operationId: getSession
      summary: Look into a session
      tags:
        - Working memory
      description: Needs the right `decide`.
      parameters:
        - schema:
            type: string
          in: header
          name: x-session-id
          required: false
          description: The session's id. This or its JSON form is required.
        - schema:
            type: string
          in: header
          name: x-session-id-json
          required: false
          description: "In the place of X-Session-Id: the same as a JSON string, for text
            that a header would change."
      responses:
        "200":
          description: The session. Looking at it does not count as activity.
          content:
            application/json:
              schema:
                type: object
                required:
                  - session_id
                  - ruleset
                  - ruleset_version
                  - facts
                  - inputs
                  - expires_at
                properties:
                  session_id:
                    type: string
                  ruleset:
                    type: string
                  ruleset_version:
                    type: string
                  facts:
                    type: array
                    items:
                      type: object
                      required:
                        - template
                        - data
                      properties:
                        template:
                          type: string
                        data:
                          type: object
                          additionalProperties: true
                          description: Slot values by name.
                    description: Oldest first.
                  inputs:
                    type: object
                    additionalProperties: true
                    description: The inputs given so far.
                  expires_at:
                    type:
                      - string
                      - "null"
                    description: When the session ends if it stays idle; null for never.
                description: The session. Looking at it does not count as activity.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
    delete:
      operationId: deleteSession
      summary: End a session
      tags:
        - Working memory
      description: Needs the right `decide`.
      parameters:
        - schema:
            type: string
          in: header
          name: x-session-id
          required: false
          description: The session's id. This or its JSON form is required.
        - schema:
            type: string
          in: header
          name: x-session-id-json
          required: false
          description: "In the place of X-Session-Id: the same as a JSON string, for text
            that a header would change."
        - schema:
            type: string
            minLength: 1
            maxLength: 255
          in: header
          name: idempotency-key
          required: false
          description: A repeat in the same session gets the first reply.
        - schema:
            type: string
          in: header
          name: idempotency-key-json
          required: false
          description: "In the place of Idempotency-Key: the same as a JSON string, for
            text that a header would change."
      responses:
        "200":
          description: The session is gone.
          content:
            application/json:
              schema:
                type: object
                required:
                  - deleted
                properties:
                  deleted:
                    type: boolean
                description: The session is gone.
              example:
                deleted: true
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/rulesets:
    get:
      operationId: listRulesets
      summary: List every ruleset, with its version and load state
      tags:
        - Rulesets
      description: Needs the right `read`.
      responses:
        "200":
          description: In name order.
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                  - count
                properties:
                  items:
                    type: array
                    items:
                      type: object
                      required:
                        - name
                        - source
                        - state
                        - version
                        - loaded_at
                        - diagnostics
                      properties:
                        name:
                          type: string
                        source:
                          enum:
                            - disk
                            - published
                        state:
                          enum:
                            - ok
                            - stale
                            - broken
                            - archived
                          description: "`stale`: the files have errors, and the last good version is
                            serving. `broken`: no version loads."
                        version:
                          type:
                            - string
                            - "null"
                          description: The version that is serving.
                        loaded_at:
                          type:
                            - string
                            - "null"
                          description: When that version was loaded.
                        diagnostics:
                          type: array
                          items:
                            type: object
                            required:
                              - severity
                              - code
                              - message
                              - file
                              - line
                              - column
                            properties:
                              severity:
                                enum:
                                  - error
                                  - warning
                              code:
                                type: string
                              message:
                                type: string
                              file:
                                type: string
                                description: From the ruleset's own folder.
                              line:
                                type: integer
                              column:
                                type: integer
                              example:
                                type: object
                                additionalProperties: true
                                description: Inputs or facts that show it.
                          description: Errors and warnings in the files as they are now.
                  count:
                    type: integer
                description: In name order.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
    post:
      operationId: publish
      summary: Check, test and publish a version
      tags:
        - Publishing
      description: Needs the right `publish`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - name
                - files
              properties:
                name:
                  type: string
                  pattern: ^[A-Za-z0-9_][A-Za-z0-9_.-]*(/[A-Za-z0-9_][A-Za-z0-9_.-]*)*$
                  maxLength: 128
                  description: Letters, digits, `_`, `.` and `-`, in parts with `/` between.
                files:
                  type: object
                  additionalProperties:
                    anyOf:
                      - type: string
                      - type: object
                        required:
                          - base64
                        properties:
                          base64:
                            type: string
                            pattern: ^[A-Za-z0-9+/=\s]*$
                        additionalProperties: false
                  description: A whole ruleset, as each path and its text; or, for a workbook,
                    `{base64}`.
                label:
                  type: string
                  maxLength: 1000
                force:
                  type: boolean
                  description: Publishes even if tests fail.
                replaces:
                  type:
                    - string
                    - "null"
                  description: The version that you take to be live, or null for none. If another
                    is, the reply is 409.
              additionalProperties: false
            example:
              name: fees
              files:
                fees.csv: |
                  in:age,out:fee
                  < 18,=0
                  ,=5
              label: first draft
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 255
          in: header
          name: idempotency-key
          required: false
          description: A repeat in the same session gets the first reply.
        - schema:
            type: string
          in: header
          name: idempotency-key-json
          required: false
          description: "In the place of Idempotency-Key: the same as a JSON string, for
            text that a header would change."
      responses:
        "201":
          description: The version is live here, and within a second on every replica.
          content:
            application/json:
              schema:
                type: object
                required:
                  - name
                  - version
                  - tests
                  - diagnostics
                properties:
                  name:
                    type: string
                  version:
                    type: string
                  tests:
                    type: object
                    required:
                      - passed
                      - failed
                      - results
                      - coverage
                    properties:
                      passed:
                        type: integer
                      failed:
                        type: integer
                      results:
                        type: array
                        items:
                          type: object
                          required:
                            - name
                            - file
                            - line
                            - passed
                          properties:
                            name:
                              type: string
                            file:
                              type: string
                            line:
                              type: integer
                            passed:
                              type: boolean
                            message:
                              type: string
                              description: What differed.
                            diagnosis:
                              type: object
                              required:
                                - actual
                                - expected
                                - is_failure
                                - diagnosis
                                - blockers
                                - changes
                                - exact
                              properties:
                                actual: {}
                                expected: {}
                                is_failure:
                                  type: boolean
                                diagnosis:
                                  type: string
                                  description: In words.
                                blockers:
                                  type: array
                                  items:
                                    type: object
                                    required:
                                      - id
                                      - text
                                    properties:
                                      id:
                                        type: string
                                      text:
                                        type: string
                                changes:
                                  anyOf:
                                    - type: array
                                      items:
                                        type: object
                                        required:
                                          - input
                                          - from
                                          - to
                                        properties:
                                          input:
                                            type: string
                                          from: {}
                                          to: {}
                                    - type: "null"
                                  description: Verified. Null if there is none, and for rules.
                                exact:
                                  type: boolean
                                  description: False if a smaller change, or any at all, may have been missed.
                                warnings:
                                  type: array
                                  items:
                                    type: string
                                  description: Why the answer may not be right.
                              description: What stands between the request and the expected answer.
                            warnings:
                              type: array
                              items:
                                type: string
                              description: Why the answer may not be right.
                      coverage:
                        type: object
                        required:
                          - total
                          - reached
                          - unreached
                        properties:
                          total:
                            type: integer
                            description: Rules, rows, cases, branches and criteria.
                          reached:
                            type: integer
                            description: Those that fired or held in some test.
                          unreached:
                            type: array
                            items:
                              type: object
                              required:
                                - id
                                - kind
                                - title
                                - source
                                - rule_text
                                - parent
                                - file
                                - line
                              properties:
                                id:
                                  type: string
                                kind:
                                  type: string
                                title:
                                  type:
                                    - string
                                    - "null"
                                  description: As the ruleset gives it.
                                source:
                                  type:
                                    - string
                                    - "null"
                                  description: As the ruleset gives it.
                                quote:
                                  type: string
                                  description: The words of a policy that it rests on.
                                rule_text:
                                  type: string
                                  description: In plain words.
                                parent:
                                  type:
                                    - string
                                    - "null"
                                  description: The id of the value or branch that it belongs to.
                                file:
                                  type: string
                                line:
                                  type: integer
                            description: The first 1,000 of the others.
                    description: How the ruleset's tests went.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                description: The version is live here, and within a second on every replica.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/public-key:
    get:
      operationId: publicKey
      summary: The key that verifies attestation tokens
      tags:
        - Rulesets
      responses:
        "200":
          description: The key that verifies `attestation_token`.
          content:
            application/json:
              schema:
                type: object
                required:
                  - keys
                  - pem
                properties:
                  keys:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A JSON Web Key.
                  pem:
                    type: string
                description: The key that verifies `attestation_token`.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/compile:
    post:
      operationId: compile
      summary: Check one file, as Fathom's route of this name does
      tags:
        - Rulesets
      description: Needs the right `read`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - yaml_content
              properties:
                yaml_content:
                  type: string
                  description: One ruleset file.
              additionalProperties: false
            example:
              yaml_content: |
                templates:
                  - name: user
                    slots: [{name: id, type: string}]
      responses:
        "200":
          description: The file's errors.
          content:
            application/json:
              schema:
                type: object
                required:
                  - clips
                  - errors
                properties:
                  clips:
                    type: string
                    description: "Always empty: Rulewell does not compile to CLIPS."
                  errors:
                    type: array
                    items:
                      type: string
                description: The file's errors.
              example:
                clips: ""
                errors: []
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/schema:
    get:
      operationId: schema
      summary: What a ruleset takes and gives
      tags:
        - Questions
      description: Needs the right `decide` or `read`.
      parameters:
        - schema:
            type: string
          in: query
          name: ruleset
          required: true
          description: A folder or file under the ruleset root ("" is the root itself), a
            published name, or `name@version`.
      responses:
        "200":
          description: What the ruleset takes and gives.
          content:
            application/json:
              schema:
                type: object
                required:
                  - kind
                  - description
                  - inputs
                  - templates
                  - outputs
                  - decision
                  - json_schema
                properties:
                  kind:
                    enum:
                      - rules
                      - model
                      - table
                  description:
                    type:
                      - string
                      - "null"
                    description: As the ruleset gives it.
                  inputs:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: "An input: its `name`, `type` and whatever else is declared."
                  templates:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A template, as `GET /v1/templates` lists it.
                  outputs:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: "An output: its `name` and `type`."
                  decision:
                    type:
                      - string
                      - "null"
                    description: The value that is the decision.
                  services:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: "For DMN: the `name`, `inputs` and `outputs` of a decision
                        service."
                  json_schema:
                    type: object
                    additionalProperties: true
                    description: Of `inputs`, or for rules of `facts`.
                description: What the ruleset takes and gives.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/expression:
    post:
      operationId: expression
      summary: Evaluate one expression
      tags:
        - Questions
      description: Needs the right `decide` or `read`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - expression
              properties:
                expression:
                  type: string
                  description: In FEEL.
                inputs:
                  type: object
                  additionalProperties: true
                  description: The names that it may use.
              additionalProperties: false
            example:
              expression: price * 3
              inputs:
                price: 1.1
      responses:
        "200":
          description: Its value, and why any part of it was null.
          content:
            application/json:
              schema:
                type: object
                required:
                  - result
                  - warnings
                properties:
                  result: {}
                  warnings:
                    type: array
                    items:
                      type: string
                description: Its value, and why any part of it was null.
              example:
                result: 3.3
                warnings: []
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/check:
    post:
      operationId: check
      summary: Find what is wrong with a ruleset
      tags:
        - Questions
      description: Needs the right `read`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                ruleset:
                  type: string
                  description: A folder or file under the ruleset root ("" is the root itself), a
                    published name, or `name@version`.
                files:
                  type: object
                  additionalProperties:
                    anyOf:
                      - type: string
                      - type: object
                        required:
                          - base64
                        properties:
                          base64:
                            type: string
                            pattern: ^[A-Za-z0-9+/=\s]*$
                        additionalProperties: false
                  description: A whole ruleset, as each path and its text; or, for a workbook,
                    `{base64}`.
              additionalProperties: false
              description: One of the two.
            example:
              ruleset: bursary
        description: One of the two.
      responses:
        "200":
          description: Every error, and every warning that could be proved.
          content:
            application/json:
              schema:
                type: object
                required:
                  - ok
                  - diagnostics
                properties:
                  ok:
                    type: boolean
                    description: No diagnostic is an error.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  columns:
                    type: array
                    items:
                      type: object
                      required:
                        - file
                        - line
                        - column
                        - name
                        - role
                        - type
                        - text
                      properties:
                        file:
                          type: string
                        line:
                          type: integer
                        column:
                          type: integer
                        name:
                          type: string
                        role:
                          type: string
                          description: "`condition` or `result`."
                        type:
                          type: string
                        text:
                          type: string
                          description: How it was understood, with some of its cells.
                    description: Of each plain table.
                description: Every error, and every warning that could be proved.
              example:
                ok: true
                diagnostics: []
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/test:
    post:
      operationId: test
      summary: Run a ruleset's tests
      tags:
        - Questions
      description: Needs the right `read`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                ruleset:
                  type: string
                  description: A folder or file under the ruleset root ("" is the root itself), a
                    published name, or `name@version`.
                files:
                  type: object
                  additionalProperties:
                    anyOf:
                      - type: string
                      - type: object
                        required:
                          - base64
                        properties:
                          base64:
                            type: string
                            pattern: ^[A-Za-z0-9+/=\s]*$
                        additionalProperties: false
                  description: A whole ruleset, as each path and its text; or, for a workbook,
                    `{base64}`.
              additionalProperties: false
              description: One of the two.
            example:
              ruleset: bursary
        description: One of the two.
      responses:
        "200":
          description: How the ruleset's tests went.
          content:
            application/json:
              schema:
                type: object
                required:
                  - passed
                  - failed
                  - results
                  - coverage
                properties:
                  passed:
                    type: integer
                  failed:
                    type: integer
                  results:
                    type: array
                    items:
                      type: object
                      required:
                        - name
                        - file
                        - line
                        - passed
                      properties:
                        name:
                          type: string
                        file:
                          type: string
                        line:
                          type: integer
                        passed:
                          type: boolean
                        message:
                          type: string
                          description: What differed.
                        diagnosis:
                          type: object
                          required:
                            - actual
                            - expected
                            - is_failure
                            - diagnosis
                            - blockers
                            - changes
                            - exact
                          properties:
                            actual: {}
                            expected: {}
                            is_failure:
                              type: boolean
                            diagnosis:
                              type: string
                              description: In words.
                            blockers:
                              type: array
                              items:
                                type: object
                                required:
                                  - id
                                  - text
                                properties:
                                  id:
                                    type: string
                                  text:
                                    type: string
                            changes:
                              anyOf:
                                - type: array
                                  items:
                                    type: object
                                    required:
                                      - input
                                      - from
                                      - to
                                    properties:
                                      input:
                                        type: string
                                      from: {}
                                      to: {}
                                - type: "null"
                              description: Verified. Null if there is none, and for rules.
                            exact:
                              type: boolean
                              description: False if a smaller change, or any at all, may have been missed.
                            warnings:
                              type: array
                              items:
                                type: string
                              description: Why the answer may not be right.
                          description: What stands between the request and the expected answer.
                        warnings:
                          type: array
                          items:
                            type: string
                          description: Why the answer may not be right.
                  coverage:
                    type: object
                    required:
                      - total
                      - reached
                      - unreached
                    properties:
                      total:
                        type: integer
                        description: Rules, rows, cases, branches and criteria.
                      reached:
                        type: integer
                        description: Those that fired or held in some test.
                      unreached:
                        type: array
                        items:
                          type: object
                          required:
                            - id
                            - kind
                            - title
                            - source
                            - rule_text
                            - parent
                            - file
                            - line
                          properties:
                            id:
                              type: string
                            kind:
                              type: string
                            title:
                              type:
                                - string
                                - "null"
                              description: As the ruleset gives it.
                            source:
                              type:
                                - string
                                - "null"
                              description: As the ruleset gives it.
                            quote:
                              type: string
                              description: The words of a policy that it rests on.
                            rule_text:
                              type: string
                              description: In plain words.
                            parent:
                              type:
                                - string
                                - "null"
                              description: The id of the value or branch that it belongs to.
                            file:
                              type: string
                            line:
                              type: integer
                        description: The first 1,000 of the others.
                description: How the ruleset's tests went.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/diagnose:
    post:
      operationId: diagnose
      summary: Why the answer is not the expected one, and what would change it
      tags:
        - Questions
      description: Needs the right `read`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - ruleset
                - expected
              properties:
                ruleset:
                  type: string
                  description: A folder or file under the ruleset root ("" is the root itself), a
                    published name, or `name@version`.
                facts:
                  type: array
                  items:
                    type: object
                    required:
                      - template
                      - data
                    properties:
                      template:
                        type: string
                      data:
                        type: object
                        additionalProperties: true
                        description: Slot values by name.
                  description: For rules, which require it.
                inputs:
                  type: object
                  additionalProperties: true
                  description: "For a model or table: the inputs that are known."
                service:
                  description: "For DMN: the name of a decision service to call. Its input
                    decisions are then inputs."
                as_of:
                  description: A date or an instant to take for now. Not with a `session_id`.
                fixed:
                  type: array
                  items:
                    type: string
                  description: Inputs that advice must not change.
                expected:
                  description: The decision; or, for a model or table, an object of outputs.
              additionalProperties: false
            example:
              ruleset: bursary
              inputs:
                student.age: 15
              expected: eligible
      responses:
        "200":
          description: What stands between the request and the expected answer.
          content:
            application/json:
              schema:
                type: object
                required:
                  - actual
                  - expected
                  - is_failure
                  - diagnosis
                  - blockers
                  - changes
                  - exact
                properties:
                  actual: {}
                  expected: {}
                  is_failure:
                    type: boolean
                  diagnosis:
                    type: string
                    description: In words.
                  blockers:
                    type: array
                    items:
                      type: object
                      required:
                        - id
                        - text
                      properties:
                        id:
                          type: string
                        text:
                          type: string
                  changes:
                    anyOf:
                      - type: array
                        items:
                          type: object
                          required:
                            - input
                            - from
                            - to
                          properties:
                            input:
                              type: string
                            from: {}
                            to: {}
                      - type: "null"
                    description: Verified. Null if there is none, and for rules.
                  exact:
                    type: boolean
                    description: False if a smaller change, or any at all, may have been missed.
                  warnings:
                    type: array
                    items:
                      type: string
                    description: Why the answer may not be right.
                description: What stands between the request and the expected answer.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/complete:
    post:
      operationId: complete
      summary: Fill in a request in every way that the constraints allow
      tags:
        - Questions
      description: Needs the right `decide` or `read`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - ruleset
              properties:
                ruleset:
                  type: string
                  description: A folder or file under the ruleset root ("" is the root itself), a
                    published name, or `name@version`.
                inputs:
                  type: object
                  additionalProperties: true
                  description: "For a model or table: the inputs that are known."
                limit:
                  type: integer
                  minimum: 1
                  description: The most completions to give; 100 by default.
              additionalProperties: false
            example:
              ruleset: laptop
              inputs:
                role: developer
      responses:
        "200":
          description: The ways to fill in the request.
          content:
            application/json:
              schema:
                type: object
                required:
                  - completions
                  - errors
                  - template
                  - truncated
                properties:
                  completions:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A full set of inputs.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: "`{code, message, scope, value, values, context}`"
                    description: When no completion is left.
                  template:
                    type: object
                    additionalProperties: true
                    description: A JSON Schema of what may still be filled in.
                  truncated:
                    type: boolean
                  warnings:
                    type: array
                    items:
                      type: string
                    description: Why the answer may not be right.
                description: The ways to fill in the request.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/simulate:
    post:
      operationId: simulate
      summary: Run a model many times over uncertain inputs
      tags:
        - Questions
      description: Needs the right `read`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - ruleset
              properties:
                ruleset:
                  type: string
                  description: A folder or file under the ruleset root ("" is the root itself), a
                    published name, or `name@version`.
                inputs:
                  type: object
                  additionalProperties: true
                  description: Inputs that are fixed, not drawn.
                distributions:
                  type: object
                  additionalProperties: true
                  description: By input, in the place of the model's own.
                given:
                  type: string
                  description: Keeps only the draws for which this expression is true.
                outputs:
                  type: array
                  items:
                    type: string
                  description: The values wanted; all by default.
                samples:
                  type: integer
                  minimum: 1
                  description: How many draws to make; 10,000 by default, or 100 runs of agents.
                ticks:
                  type: integer
                  minimum: 0
                  description: For agents, in the place of the model's own.
                choose:
                  type: object
                  required:
                    - input
                  properties:
                    input:
                      type: string
                      description: A boolean or enum input.
                    maximize:
                      type: string
                      description: An output or measure.
                    minimize:
                      type: string
                      description: In the place of `maximize`.
                  additionalProperties: false
                  description: Tries each option on the same draws.
                seed:
                  type: integer
                  minimum: -2147483648
                  maximum: 4294967295
                  description: The same seed gives the same reply.
              additionalProperties: false
            example:
              ruleset: forecast
              distributions:
                price:
                  uniform:
                    - 40
                    - 50
              seed: 1
      responses:
        "200":
          description: How each output is spread. The bounds are the 5th and 95th
            percentiles.
          content:
            application/json:
              schema:
                type: object
                required:
                  - samples
                  - seed
                  - summary
                  - warnings
                properties:
                  samples:
                    type: integer
                    description: The draws that were kept.
                  seed:
                    type: integer
                  summary:
                    type: object
                    additionalProperties:
                      type: object
                      required:
                        - count
                      properties:
                        count:
                          type: integer
                          description: The draws summed up. For a number, those in which it was null are
                            left out.
                        mean:
                          type: number
                        sd:
                          type: number
                        min:
                          type: number
                        max:
                          type: number
                        coefficient_of_variation:
                          anyOf:
                            - type: number
                            - type: "null"
                        lower_bound:
                          type: number
                        median:
                          type: number
                        upper_bound:
                          type: number
                        histogram:
                          type: array
                          items:
                            type: object
                            required:
                              - from
                              - to
                              - count
                            properties:
                              from:
                                type: number
                              to:
                                type: number
                              count:
                                type: integer
                        sensitivity:
                          type: object
                          additionalProperties:
                            type: number
                          description: Rank correlation, by input.
                        frequencies:
                          type: object
                          additionalProperties:
                            type: number
                          description: "For what is not a number: the share of each value."
                  series:
                    type: object
                    additionalProperties:
                      type: object
                      required:
                        - mean
                        - lower_bound
                        - upper_bound
                      properties:
                        mean:
                          type: array
                          items:
                            anyOf:
                              - type: number
                              - type: "null"
                        lower_bound:
                          type: array
                          items:
                            anyOf:
                              - type: number
                              - type: "null"
                        upper_bound:
                          type: array
                          items:
                            anyOf:
                              - type: number
                              - type: "null"
                      description: Before the first tick, and after each. Null where no run gave a
                        number.
                  choice:
                    type: object
                    required:
                      - options
                      - best
                      - perfect_information
                      - worth
                    properties:
                      options:
                        type: array
                        items:
                          type: object
                          required:
                            - value
                            - mean
                            - chance_best
                          properties:
                            value:
                              anyOf:
                                - type: boolean
                                - type: number
                                - type: string
                            mean:
                              type: number
                            chance_best:
                              type: number
                      best:
                        anyOf:
                          - type: boolean
                          - type: number
                          - type: string
                      perfect_information:
                        type: number
                        description: What knowing every uncertain input first would add, on average.
                      worth:
                        type: object
                        additionalProperties:
                          type: number
                        description: The same for each uncertain input alone.
                    description: For `choose`. `summary` and `series` are those of the best option.
                  warnings:
                    type: array
                    items:
                      type: string
                description: How each output is spread. The bounds are the 5th and 95th
                  percentiles.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/explain:
    get:
      operationId: explain
      summary: A ruleset in plain words
      tags:
        - Questions
      description: Needs the right `read`.
      parameters:
        - schema:
            type: string
          in: query
          name: ruleset
          required: true
          description: A folder or file under the ruleset root ("" is the root itself), a
            published name, or `name@version`.
        - schema:
            type: string
            pattern: ^[1-9][0-9]{0,3}$
          in: query
          name: limit
          required: false
          description: Items in a page, from 1 to 9999.
        - schema:
            type: string
            pattern: ^[0-9]{1,15}$
          in: query
          name: cursor
          required: false
          description: The `next_cursor` of the page before.
      responses:
        "200":
          description: Every rule, value, case, column, row, branch and criterion.
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                  - count
                  - next_cursor
                properties:
                  items:
                    type: array
                    items:
                      type: object
                      required:
                        - id
                        - kind
                        - title
                        - source
                        - rule_text
                        - parent
                        - file
                        - line
                      properties:
                        id:
                          type: string
                        kind:
                          type: string
                        title:
                          type:
                            - string
                            - "null"
                          description: As the ruleset gives it.
                        source:
                          type:
                            - string
                            - "null"
                          description: As the ruleset gives it.
                        quote:
                          type: string
                          description: The words of a policy that it rests on.
                        rule_text:
                          type: string
                          description: In plain words.
                        parent:
                          type:
                            - string
                            - "null"
                          description: The id of the value or branch that it belongs to.
                        file:
                          type: string
                        line:
                          type: integer
                  count:
                    type: integer
                  next_cursor:
                    type:
                      - string
                      - "null"
                    description: Null on the last page.
                description: Every rule, value, case, column, row, branch and criterion.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/files:
    get:
      operationId: getFiles
      summary: A ruleset's files
      tags:
        - Editing
      description: Needs the right `publish`.
      parameters:
        - schema:
            type: string
          in: query
          name: ruleset
          required: true
          description: A folder or file under the ruleset root ("" is the root itself), a
            published name, or `name@version`.
      responses:
        "200":
          description: The files of the version that is serving, in the form that
            publishing takes.
          content:
            application/json:
              schema:
                type: object
                required:
                  - files
                  - version
                properties:
                  files:
                    type: object
                    additionalProperties:
                      anyOf:
                        - type: string
                        - type: object
                          required:
                            - base64
                          properties:
                            base64:
                              type: string
                              pattern: ^[A-Za-z0-9+/=\s]*$
                          additionalProperties: false
                    description: A whole ruleset, as each path and its text; or, for a workbook,
                      `{base64}`.
                  version:
                    type: string
                    description: Give it as `replaces` when you publish an edit of these files.
                description: The files of the version that is serving, in the form that
                  publishing takes.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/outline:
    post:
      operationId: outline
      summary: A ruleset's parts, tables and dependencies
      tags:
        - Editing
      description: Needs the right `read`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                ruleset:
                  type: string
                  description: A folder or file under the ruleset root ("" is the root itself), a
                    published name, or `name@version`.
                files:
                  type: object
                  additionalProperties:
                    anyOf:
                      - type: string
                      - type: object
                        required:
                          - base64
                        properties:
                          base64:
                            type: string
                            pattern: ^[A-Za-z0-9+/=\s]*$
                        additionalProperties: false
                  description: A whole ruleset, as each path and its text; or, for a workbook,
                    `{base64}`.
                sheets:
                  type: boolean
                  description: Adds `sheets`.
              additionalProperties: false
              description: With one of `ruleset` and `files`.
            example:
              ruleset: discounts
              sheets: true
        description: With one of `ruleset` and `files`.
      responses:
        "200":
          description: What a ruleset is made of.
          content:
            application/json:
              schema:
                type: object
                required:
                  - version
                  - schema
                  - policy
                  - parts
                  - dependencies
                  - tables
                properties:
                  version:
                    type:
                      - string
                      - "null"
                    description: Null if the files do not load. Then only `sheets` has anything in
                      it.
                  schema:
                    anyOf:
                      - type: object
                        required:
                          - kind
                          - description
                          - inputs
                          - templates
                          - outputs
                          - decision
                          - json_schema
                        properties:
                          kind:
                            enum:
                              - rules
                              - model
                              - table
                          description:
                            type:
                              - string
                              - "null"
                            description: As the ruleset gives it.
                          inputs:
                            type: array
                            items:
                              type: object
                              additionalProperties: true
                              description: "An input: its `name`, `type` and whatever else is declared."
                          templates:
                            type: array
                            items:
                              type: object
                              additionalProperties: true
                              description: A template, as `GET /v1/templates` lists it.
                          outputs:
                            type: array
                            items:
                              type: object
                              additionalProperties: true
                              description: "An output: its `name` and `type`."
                          decision:
                            type:
                              - string
                              - "null"
                            description: The value that is the decision.
                          services:
                            type: array
                            items:
                              type: object
                              additionalProperties: true
                              description: "For DMN: the `name`, `inputs` and `outputs` of a decision
                                service."
                          json_schema:
                            type: object
                            additionalProperties: true
                            description: Of `inputs`, or for rules of `facts`.
                        description: What the ruleset takes and gives.
                      - type: "null"
                  policy:
                    type:
                      - string
                      - "null"
                    description: "For rules: how their actions come to one decision, in words."
                  parts:
                    type: array
                    items:
                      type: object
                      required:
                        - file
                        - items
                      properties:
                        file:
                          type:
                            - string
                            - "null"
                          description: Null for the ruleset itself.
                        items:
                          type: array
                          items:
                            type: object
                            required:
                              - id
                              - kind
                              - title
                              - source
                              - rule_text
                              - parent
                              - file
                              - line
                            properties:
                              id:
                                type: string
                              kind:
                                type: string
                              title:
                                type:
                                  - string
                                  - "null"
                                description: As the ruleset gives it.
                              source:
                                type:
                                  - string
                                  - "null"
                                description: As the ruleset gives it.
                              quote:
                                type: string
                                description: The words of a policy that it rests on.
                              rule_text:
                                type: string
                                description: In plain words.
                              parent:
                                type:
                                  - string
                                  - "null"
                                description: The id of the value or branch that it belongs to.
                              file:
                                type: string
                              line:
                                type: integer
                          description: As `GET /v1/explain` gives them, but for the rows of sheets.
                    description: The ruleset, and then each model and table that it uses.
                  dependencies:
                    type: array
                    items:
                      type: object
                      required:
                        - name
                        - kind
                        - needs
                      properties:
                        name:
                          type: string
                        kind:
                          type: string
                          description: "`input`, or the kind of value."
                        needs:
                          type: array
                          items:
                            type: string
                          description: The inputs and values that it reads.
                    description: For a model.
                  tables:
                    type: array
                    items:
                      type: object
                      required:
                        - name
                        - file
                        - header_line
                      properties:
                        name:
                          type: string
                          description: Its rows have the ids `name/line`.
                        file:
                          type: string
                        header_line:
                          type: integer
                    description: The tables that are in sheets.
                  sheets:
                    type: array
                    items:
                      type: object
                      required:
                        - file
                        - separator
                        - rows
                      properties:
                        file:
                          type: string
                          description: With `#` and the name of the sheet, if the ruleset names one.
                        separator:
                          type:
                            - string
                            - "null"
                          description: Null for a workbook.
                        tables:
                          type: array
                          items:
                            type: string
                          description: "For a workbook with no sheet named: its sheets that hold tables."
                        rows:
                          type: array
                          items:
                            type: object
                            required:
                              - line
                              - cells
                            properties:
                              line:
                                type: integer
                              cells:
                                type: array
                                items:
                                  type: string
                                description: As they are read.
                              words:
                                type: string
                                description: What it says, if it is a rule.
                              as_text:
                                type: array
                                items:
                                  type: string
                                description: "For a workbook: how a CSV file would write the row, if not as
                                  `cells`."
                description: What a ruleset is made of.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/try:
    post:
      operationId: tryFiles
      summary: Decide once with files that are not published; nothing is logged or
        signed
      tags:
        - Editing
      description: Needs the right `read`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - files
              properties:
                files:
                  type: object
                  additionalProperties:
                    anyOf:
                      - type: string
                      - type: object
                        required:
                          - base64
                        properties:
                          base64:
                            type: string
                            pattern: ^[A-Za-z0-9+/=\s]*$
                        additionalProperties: false
                  description: A whole ruleset, as each path and its text; or, for a workbook,
                    `{base64}`.
                facts:
                  type: array
                  items:
                    type: object
                    required:
                      - template
                      - data
                    properties:
                      template:
                        type: string
                      data:
                        type: object
                        additionalProperties: true
                        description: Slot values by name.
                  description: For rules, which require it.
                inputs:
                  type: object
                  additionalProperties: true
                  description: "For a model or table: the inputs that are known."
                outputs:
                  type: array
                  items:
                    type: string
                  description: The values wanted; all by default.
                explain:
                  type: boolean
                  description: Adds `trace`.
                refresh:
                  type: boolean
                  description: Fires every standing match again, not only new ones.
                reasons:
                  description: True adds `reasons`.
                as_of:
                  description: A date or an instant to take for now. Not with a `session_id`.
                service:
                  description: "For DMN: the name of a decision service to call. Its input
                    decisions are then inputs."
                ask:
                  description: "For DMN: true makes an absent input unknown, not null, so that the
                    reply says what to ask."
              additionalProperties: false
            example:
              files:
                fees.csv: |
                  If,Then
                  Age,Fee
                  under 18,0
                  any,5
              inputs:
                age: 40
      responses:
        "200":
          description: The decision. A denial is a 200 too.
          content:
            application/json:
              schema:
                type: object
                required:
                  - decision
                  - reason
                  - rule_trace
                  - module_trace
                  - duration_us
                  - attestation_token
                  - metadata
                  - ruleset_version
                properties:
                  decision:
                    type:
                      - string
                      - "null"
                    description: For rules, the deciding action. For a model, its decision value, or
                      `undetermined`.
                  reason:
                    type:
                      - string
                      - "null"
                    description: Why.
                  reasons:
                    type: array
                    items:
                      type: object
                      required:
                        - id
                        - text
                      properties:
                        id:
                          type: string
                        text:
                          type: string
                        met:
                          type: boolean
                          description: "For a criterion: whether it was satisfied."
                        source:
                          type: string
                        quote:
                          type: string
                    description: "If asked for: the rules, criteria, cases or rows that decided."
                  rule_trace:
                    type: array
                    items:
                      type: string
                    description: The rules that gave an action, as `module::rule`, in order.
                  module_trace:
                    type: array
                    items:
                      type: string
                  duration_us:
                    type: integer
                    description: Time spent deciding, without HTTP or the database.
                  attestation_token:
                    type:
                      - string
                      - "null"
                    description: Null without a signing key.
                  metadata:
                    type: object
                    additionalProperties: true
                    description: The deciding rule's metadata.
                  ruleset_version:
                    type: string
                    description: A hash of all the ruleset's files.
                  session_created:
                    type: boolean
                    description: "With a `session_id`: whether this call began the session."
                  warnings:
                    type: array
                    items:
                      type: string
                  outputs:
                    type: object
                    additionalProperties: true
                    description: A model's known values, a table's row, or what rules gave.
                  complete:
                    type: boolean
                    description: Whether the answer is the same however the unknown inputs are
                      filled in.
                  missing:
                    type: array
                    items:
                      type: string
                    description: The unknown inputs that can still change the answer.
                  shortest_path:
                    type: array
                    items:
                      type: string
                    description: The cheapest of them that could settle it.
                  next_question:
                    type: object
                    required:
                      - input
                      - question
                      - type
                      - cost
                    properties:
                      input:
                        type: string
                      question:
                        type: string
                      type:
                        type: string
                      values:
                        type: array
                        items:
                          anyOf:
                            - type: string
                            - type: number
                      domain:
                        type: string
                      cost:
                        type: number
                  exact:
                    type: boolean
                    description: False if the search passed its budget, so that `missing` may hold
                      too much.
                  inputs_used:
                    type: array
                    items:
                      type: string
                    description: "With `explain`: in order of first use."
                  trace:
                    anyOf:
                      - type: array
                        items:
                          type: object
                          required:
                            - rule
                            - action
                            - reason
                            - matched
                            - asserted
                          properties:
                            rule:
                              type: string
                            action:
                              type:
                                - string
                                - "null"
                              description: Null for a rule that only asserts.
                            reason:
                              type:
                                - string
                                - "null"
                              description: Null for a rule that only asserts.
                            matched:
                              type: array
                              items:
                                type: object
                                required:
                                  - template
                                  - data
                                properties:
                                  template:
                                    type: string
                                  data:
                                    type: object
                                    additionalProperties: true
                                    description: Slot values by name.
                            asserted:
                              type: array
                              items:
                                type: object
                                required:
                                  - template
                                  - data
                                properties:
                                  template:
                                    type: string
                                  data:
                                    type: object
                                    additionalProperties: true
                                    description: Slot values by name.
                              description: A logical fact, here or in `matched`, also has `derived_by`.
                            retracted:
                              type: array
                              items:
                                type: object
                                required:
                                  - template
                                  - data
                                properties:
                                  template:
                                    type: string
                                  data:
                                    type: object
                                    additionalProperties: true
                                    description: Slot values by name.
                            aggregates:
                              type: object
                              additionalProperties: true
                              description: By name.
                            outputs:
                              type: object
                              additionalProperties: true
                              description: What it gave, by name.
                            behind:
                              type: array
                              items:
                                type: object
                                required:
                                  - template
                                  - data
                                properties:
                                  template:
                                    type: string
                                  data:
                                    type: object
                                    additionalProperties: true
                                    description: Slot values by name.
                              description: Some of the facts that its `exists` and aggregates found.
                            standing:
                              type: boolean
                              description: It fired earlier, and counts under the policy because it still
                                matches.
                      - type: object
                        additionalProperties: true
                        description: By value name.
                    description: "With `explain`: each firing, or each value."
                description: The decision. A denial is a 200 too.
              example:
                decision: allow
                reason: ana may write in team web
                rule_trace:
                  - grants::editors-write-own-team
                module_trace:
                  - grants
                duration_us: 12
                attestation_token: null
                metadata: {}
                ruleset_version: 5f1c0e9a7b3d4c2e8a6f0b1d3c5e7a90
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/rulesets/activate:
    post:
      operationId: activate
      summary: Make a version live; without one, roll back
      tags:
        - Publishing
      description: Needs the right `publish`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - name
              properties:
                name:
                  type: string
                  pattern: ^[A-Za-z0-9_][A-Za-z0-9_.-]*(/[A-Za-z0-9_][A-Za-z0-9_.-]*)*$
                  maxLength: 128
                  description: Letters, digits, `_`, `.` and `-`, in parts with `/` between.
                version:
                  type: string
                replaces:
                  type:
                    - string
                    - "null"
                  description: The version that you take to be live, or null for none. If another
                    is, the reply is 409.
              additionalProperties: false
            example:
              name: fees
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 255
          in: header
          name: idempotency-key
          required: false
          description: A repeat in the same session gets the first reply.
        - schema:
            type: string
          in: header
          name: idempotency-key-json
          required: false
          description: "In the place of Idempotency-Key: the same as a JSON string, for
            text that a header would change."
      responses:
        "200":
          description: Done.
          content:
            application/json:
              schema:
                type: object
                required:
                  - name
                  - version
                properties:
                  name:
                    type: string
                  version:
                    type:
                      - string
                      - "null"
                    description: The version that is now live, if any.
                description: Done.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/rulesets/archive:
    post:
      operationId: archive
      summary: Hide a name, or one version, from new requests
      tags:
        - Publishing
      description: Needs the right `publish`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - name
              properties:
                name:
                  type: string
                  pattern: ^[A-Za-z0-9_][A-Za-z0-9_.-]*(/[A-Za-z0-9_][A-Za-z0-9_.-]*)*$
                  maxLength: 128
                  description: Letters, digits, `_`, `.` and `-`, in parts with `/` between.
                version:
                  type: string
              additionalProperties: false
            example:
              name: fees
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 255
          in: header
          name: idempotency-key
          required: false
          description: A repeat in the same session gets the first reply.
        - schema:
            type: string
          in: header
          name: idempotency-key-json
          required: false
          description: "In the place of Idempotency-Key: the same as a JSON string, for
            text that a header would change."
      responses:
        "200":
          description: Done.
          content:
            application/json:
              schema:
                type: object
                required:
                  - name
                  - version
                properties:
                  name:
                    type: string
                  version:
                    type:
                      - string
                      - "null"
                    description: The version that is now live, if any.
                description: Done.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/rulesets/versions:
    get:
      operationId: listVersions
      summary: A published ruleset's versions and history
      tags:
        - Publishing
      description: Needs the right `publish` or `audit`.
      parameters:
        - schema:
            type: string
          in: query
          name: ruleset
          required: true
          description: A folder or file under the ruleset root ("" is the root itself), a
            published name, or `name@version`.
      responses:
        "200":
          description: Newest first.
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                  - count
                  - history
                properties:
                  items:
                    type: array
                    items:
                      type: object
                      required:
                        - version
                        - label
                        - published_at
                        - caller
                        - active
                        - archived
                      properties:
                        version:
                          type: string
                        label:
                          type:
                            - string
                            - "null"
                          description: As published.
                        published_at:
                          type: string
                        caller:
                          type:
                            - string
                            - "null"
                          description: Its name. Null for what was stored before callers had names.
                        active:
                          type: boolean
                        archived:
                          type: boolean
                  count:
                    type: integer
                  history:
                    type: array
                    items:
                      type: object
                      required:
                        - action
                        - version
                        - at
                        - caller
                      properties:
                        action:
                          type: string
                        version:
                          type:
                            - string
                            - "null"
                          description: Null when the whole name was archived.
                        at:
                          type: string
                        caller:
                          type:
                            - string
                            - "null"
                          description: Its name. Null for what was stored before callers had names.
                description: Newest first.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/rules/reload:
    post:
      operationId: reload
      summary: Read a ruleset from disk now
      tags:
        - Publishing
      description: Needs the right `publish`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - ruleset_path
              properties:
                ruleset_path:
                  type: string
                  description: A folder or file under the ruleset root ("" is the root itself), a
                    published name, or `name@version`.
              additionalProperties: false
            example:
              ruleset_path: refunds
      responses:
        "200":
          description: This replica has read the files again.
          content:
            application/json:
              schema:
                type: object
                required:
                  - hash_before
                  - hash_after
                properties:
                  hash_before:
                    type:
                      - string
                      - "null"
                    description: Null if it was not loaded.
                  hash_after:
                    type: string
                description: This replica has read the files again.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/decisions:
    get:
      operationId: listDecisions
      summary: Read the decision log
      tags:
        - Publishing
      description: Needs the right `audit`.
      parameters:
        - schema:
            type: string
          in: query
          name: ruleset
          required: false
        - schema:
            type: string
          in: query
          name: version
          required: false
        - schema:
            type: string
          in: query
          name: session_id
          required: false
        - schema:
            type: string
          in: query
          name: session_id_json
          required: false
          description: "In the place of `session_id`: the id as a JSON string."
        - schema:
            type: string
          in: query
          name: decision
          required: false
        - schema:
            type: string
          in: query
          name: since
          required: false
          description: A date, or a date and time, in ISO 8601.
        - schema:
            type: string
          in: query
          name: until
          required: false
          description: The first moment that is left out.
        - schema:
            type: string
            pattern: ^[1-9][0-9]{0,3}$
          in: query
          name: limit
          required: false
          description: Items in a page, from 1 to 9999.
        - schema:
            type: string
            pattern: ^[0-9]{1,15}$
          in: query
          name: cursor
          required: false
          description: The `next_cursor` of the page before.
      responses:
        "200":
          description: Newest first.
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                  - count
                  - next_cursor
                properties:
                  items:
                    type: array
                    items:
                      type: object
                      required:
                        - id
                        - decided_at
                        - ruleset
                        - version
                        - session_id
                        - caller
                        - request
                        - reply
                      properties:
                        id:
                          type: string
                        decided_at:
                          type: string
                          description: The time that the evaluation saw.
                        ruleset:
                          type: string
                        version:
                          type: string
                        session_id:
                          type:
                            - string
                            - "null"
                          description: Null if it was stateless.
                        caller:
                          type:
                            - string
                            - "null"
                          description: Its name. Null for what was stored before callers had names.
                        request:
                          type: object
                          additionalProperties: true
                          description: Its facts or inputs.
                        reply:
                          type: object
                          additionalProperties: true
                          description: Without its trace.
                  count:
                    type: integer
                  next_cursor:
                    type:
                      - string
                      - "null"
                    description: Null on the last page.
                description: Newest first.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/compare:
    post:
      operationId: compare
      summary: See what a candidate version would change
      tags:
        - Publishing
      description: Needs the right `publish`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - ruleset
              properties:
                ruleset:
                  type: string
                  description: A folder or file under the ruleset root ("" is the root itself), a
                    published name, or `name@version`.
                files:
                  type: object
                  additionalProperties:
                    anyOf:
                      - type: string
                      - type: object
                        required:
                          - base64
                        properties:
                          base64:
                            type: string
                            pattern: ^[A-Za-z0-9+/=\s]*$
                        additionalProperties: false
                  description: A whole ruleset, as each path and its text; or, for a workbook,
                    `{base64}`.
                against:
                  type: string
                  description: "In the place of `files`: another ruleset, or `name@version`."
                since:
                  type: string
                  description: A date, or a date and time, in ISO 8601.
                until:
                  type: string
                  description: The first moment that is left out.
                examples:
                  type: integer
                  minimum: 0
                  maximum: 1000
                  description: The most changed decisions to show; 20 by default.
              additionalProperties: false
            example:
              ruleset: fees
              files:
                fees.csv: |
                  in:age,out:fee
                  < 16,=0
                  ,=5
      responses:
        "200":
          description: What the candidate would change.
          content:
            application/json:
              schema:
                type: object
                required:
                  - version
                  - candidate_version
                  - tests
                  - decisions
                  - difference
                properties:
                  version:
                    type: string
                  candidate_version:
                    type: string
                  tests:
                    type: object
                    required:
                      - passed
                      - failed
                      - failures
                    properties:
                      passed:
                        type: integer
                      failed:
                        type: integer
                      failures:
                        type: array
                        items:
                          type: object
                          required:
                            - name
                            - file
                            - line
                            - passed
                          properties:
                            name:
                              type: string
                            file:
                              type: string
                            line:
                              type: integer
                            passed:
                              type: boolean
                            message:
                              type: string
                              description: What differed.
                            diagnosis:
                              type: object
                              required:
                                - actual
                                - expected
                                - is_failure
                                - diagnosis
                                - blockers
                                - changes
                                - exact
                              properties:
                                actual: {}
                                expected: {}
                                is_failure:
                                  type: boolean
                                diagnosis:
                                  type: string
                                  description: In words.
                                blockers:
                                  type: array
                                  items:
                                    type: object
                                    required:
                                      - id
                                      - text
                                    properties:
                                      id:
                                        type: string
                                      text:
                                        type: string
                                changes:
                                  anyOf:
                                    - type: array
                                      items:
                                        type: object
                                        required:
                                          - input
                                          - from
                                          - to
                                        properties:
                                          input:
                                            type: string
                                          from: {}
                                          to: {}
                                    - type: "null"
                                  description: Verified. Null if there is none, and for rules.
                                exact:
                                  type: boolean
                                  description: False if a smaller change, or any at all, may have been missed.
                                warnings:
                                  type: array
                                  items:
                                    type: string
                                  description: Why the answer may not be right.
                              description: What stands between the request and the expected answer.
                            warnings:
                              type: array
                              items:
                                type: string
                              description: Why the answer may not be right.
                    description: The current version's tests, on the candidate.
                  decisions:
                    type: object
                    required:
                      - total
                      - replayed
                      - changed
                      - outputs_changed
                      - already_changed
                      - not_replayed
                      - transitions
                      - examples
                      - output_examples
                    properties:
                      total:
                        type: integer
                      replayed:
                        type: integer
                      changed:
                        type: integer
                        description: Another decision or a refusal; or, where there is no decision,
                          other outputs.
                      outputs_changed:
                        type: integer
                        description: The same decision, with other outputs or metadata.
                      already_changed:
                        type: integer
                        description: "Not as logged, but as the current version answers too: an earlier
                          change did that."
                      not_replayed:
                        type: object
                        additionalProperties:
                          type: integer
                        description: "By cause: `masked` or `session_facts`."
                      transitions:
                        type: array
                        items:
                          type: object
                          required:
                            - from
                            - to
                            - count
                          properties:
                            from:
                              type:
                                - string
                                - "null"
                              description: A decision.
                            to:
                              type:
                                - string
                                - "null"
                              description: A decision or an error code.
                            count:
                              type: integer
                      examples:
                        type: array
                        items:
                          type: object
                          required:
                            - id
                            - decided_at
                            - request
                            - before
                            - after
                          properties:
                            id:
                              type: string
                            decided_at:
                              type: string
                            request:
                              type: object
                              additionalProperties: true
                              description: Its facts or inputs.
                            before:
                              type: object
                              required:
                                - reason
                              properties:
                                decision:
                                  type:
                                    - string
                                    - "null"
                                  description: Absent for a refusal.
                                reason:
                                  type:
                                    - string
                                    - "null"
                                  description: Or the detail of the refusal.
                                outputs:
                                  type: object
                                  additionalProperties: true
                                  description: Of a model or table.
                                metadata:
                                  type: object
                                  additionalProperties: true
                                  description: Of the deciding rule.
                                error:
                                  type: string
                                warnings:
                                  type: array
                                  items:
                                    type: string
                                  description: Why the answer may not be right.
                            after:
                              type: object
                              required:
                                - reason
                              properties:
                                decision:
                                  type:
                                    - string
                                    - "null"
                                  description: Absent for a refusal.
                                reason:
                                  type:
                                    - string
                                    - "null"
                                  description: Or the detail of the refusal.
                                outputs:
                                  type: object
                                  additionalProperties: true
                                  description: Of a model or table.
                                metadata:
                                  type: object
                                  additionalProperties: true
                                  description: Of the deciding rule.
                                error:
                                  type: string
                                warnings:
                                  type: array
                                  items:
                                    type: string
                                  description: Why the answer may not be right.
                      output_examples:
                        type: array
                        items:
                          type: object
                          required:
                            - id
                            - decided_at
                            - request
                            - before
                            - after
                          properties:
                            id:
                              type: string
                            decided_at:
                              type: string
                            request:
                              type: object
                              additionalProperties: true
                              description: Its facts or inputs.
                            before:
                              type: object
                              required:
                                - reason
                              properties:
                                decision:
                                  type:
                                    - string
                                    - "null"
                                  description: Absent for a refusal.
                                reason:
                                  type:
                                    - string
                                    - "null"
                                  description: Or the detail of the refusal.
                                outputs:
                                  type: object
                                  additionalProperties: true
                                  description: Of a model or table.
                                metadata:
                                  type: object
                                  additionalProperties: true
                                  description: Of the deciding rule.
                                error:
                                  type: string
                                warnings:
                                  type: array
                                  items:
                                    type: string
                                  description: Why the answer may not be right.
                            after:
                              type: object
                              required:
                                - reason
                              properties:
                                decision:
                                  type:
                                    - string
                                    - "null"
                                  description: Absent for a refusal.
                                reason:
                                  type:
                                    - string
                                    - "null"
                                  description: Or the detail of the refusal.
                                outputs:
                                  type: object
                                  additionalProperties: true
                                  description: Of a model or table.
                                metadata:
                                  type: object
                                  additionalProperties: true
                                  description: Of the deciding rule.
                                error:
                                  type: string
                                warnings:
                                  type: array
                                  items:
                                    type: string
                                  description: Why the answer may not be right.
                        description: Of those in `outputs_changed`.
                  difference:
                    anyOf:
                      - type: object
                        required:
                          - status
                        properties:
                          status:
                            enum:
                              - found
                              - none
                              - unknown
                            description: "`none` is proved; `unknown` is neither found nor ruled out."
                          inputs:
                            type: object
                            additionalProperties: true
                            description: On which the versions differ.
                          service:
                            type: string
                            description: The DMN decision service that they are for, if any.
                          before:
                            type: object
                            additionalProperties: true
                            description: The decision and outputs.
                          after:
                            type: object
                            additionalProperties: true
                            description: The decision and outputs.
                      - type: "null"
                    description: Null for rules.
                  warnings:
                    type: array
                    items:
                      type: string
                    description: Why the answer may not be right.
                description: What the candidate would change.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/caller:
    get:
      operationId: getCaller
      summary: Who this token is, and what it may do
      tags:
        - Tokens
      responses:
        "200":
          description: Who a caller is, and what it may do.
          content:
            application/json:
              schema:
                type: object
                required:
                  - name
                  - tenant
                  - can
                  - rulesets
                  - rate
                  - expires_at
                properties:
                  name:
                    type: string
                  tenant:
                    type: string
                  can:
                    type: array
                    items:
                      enum:
                        - decide
                        - read
                        - publish
                        - audit
                        - admin
                  rulesets:
                    type: array
                    items:
                      type: string
                  rate:
                    anyOf:
                      - type: number
                      - type: "null"
                  expires_at:
                    type:
                      - string
                      - "null"
                    description: Null for never.
                description: Who a caller is, and what it may do.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/tokens:
    post:
      operationId: createToken
      summary: Make a token
      tags:
        - Tokens
      description: Needs the right `admin`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - name
                - can
              properties:
                name:
                  type: string
                  minLength: 1
                  maxLength: 200
                  description: As the history and the logs will name the caller.
                can:
                  type: array
                  items:
                    enum:
                      - decide
                      - read
                      - publish
                      - audit
                      - admin
                  minItems: 1
                  maxItems: 5
                tenant:
                  type: string
                  maxLength: 200
                  description: Only the tenant "" may name another.
                rulesets:
                  type: array
                  items:
                    type: string
                    maxLength: 1024
                  maxItems: 100
                  description: Names, in which `*` matches anything.
                rate:
                  type: number
                  exclusiveMinimum: 0
                  description: Requests a second, on each replica.
                expires_at:
                  type: string
                  description: A date and time in ISO 8601, or a date, which means the start of
                    that day in UTC. A maker with a JWT must give it.
              additionalProperties: false
              description: What is left out is as the maker's own.
            example:
              name: checkout
              can:
                - decide
              rulesets:
                - refunds
        description: What is left out is as the maker's own.
      responses:
        "201":
          description: It works at once, on every replica.
          content:
            application/json:
              schema:
                type: object
                required:
                  - id
                  - token
                  - name
                  - tenant
                  - can
                  - rulesets
                  - rate
                  - expires_at
                properties:
                  id:
                    type: string
                  token:
                    type: string
                    description: The secret. It is shown this once.
                  name:
                    type: string
                  tenant:
                    type: string
                  can:
                    type: array
                    items:
                      enum:
                        - decide
                        - read
                        - publish
                        - audit
                        - admin
                  rulesets:
                    type: array
                    items:
                      type: string
                  rate:
                    anyOf:
                      - type: number
                      - type: "null"
                  expires_at:
                    type:
                      - string
                      - "null"
                    description: Null for never.
                description: It works at once, on every replica.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
    get:
      operationId: listTokens
      summary: List tokens, without their secrets
      tags:
        - Tokens
      description: Needs the right `admin`.
      parameters:
        - schema:
            type: string
          in: query
          name: tenant
          required: false
          description: Only those of this tenant, which may be "".
      responses:
        "200":
          description: "Newest first: those that you could have made."
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                  - count
                properties:
                  items:
                    type: array
                    items:
                      type: object
                      required:
                        - id
                        - name
                        - tenant
                        - can
                        - rulesets
                        - rate
                        - expires_at
                        - expired
                        - created_at
                        - created_by
                      properties:
                        id:
                          type: string
                        name:
                          type: string
                        tenant:
                          type: string
                        can:
                          type: array
                          items:
                            enum:
                              - decide
                              - read
                              - publish
                              - audit
                              - admin
                        rulesets:
                          type: array
                          items:
                            type: string
                        rate:
                          anyOf:
                            - type: number
                            - type: "null"
                        expires_at:
                          type:
                            - string
                            - "null"
                          description: Null for never.
                        expired:
                          type: boolean
                        created_at:
                          type: string
                        created_by:
                          type: string
                  count:
                    type: integer
                description: "Newest first: those that you could have made."
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/tokens/{id}:
    delete:
      operationId: revokeToken
      summary: Revoke a token
      tags:
        - Tokens
      description: Needs the right `admin`.
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
          description: The token's.
      responses:
        "200":
          description: Here at once, and on every replica within two seconds.
          content:
            application/json:
              schema:
                type: object
                required:
                  - revoked
                properties:
                  revoked:
                    type: boolean
                description: Here at once, and on every replica within two seconds.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/projects:
    post:
      operationId: createProject
      summary: Begin a project, with its sources and tests
      tags:
        - Authoring
      description: Needs the right `publish`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - name
                - sources
                - tests
              properties:
                name:
                  type: string
                  pattern: ^[A-Za-z0-9_][A-Za-z0-9_.-]*(/[A-Za-z0-9_][A-Za-z0-9_.-]*)*$
                  maxLength: 128
                  description: Letters, digits, `_`, `.` and `-`, in parts with `/` between.
                domain:
                  type: string
                  minLength: 1
                  maxLength: 200
                  description: A subject, such as "lending". Its projects share its guidance.
                sources:
                  type: array
                  items:
                    type: object
                    required:
                      - name
                      - content
                    properties:
                      name:
                        type: string
                        minLength: 1
                        maxLength: 200
                        description: As the drafter will cite it.
                      content:
                        type: string
                        minLength: 1
                    additionalProperties: false
                  minItems: 1
                  maxItems: 10
                  description: The policy, as text.
                tests:
                  type: array
                  items:
                    type: object
                    additionalProperties: true
                    description: "A ruleset test: `name`, `inputs` or `facts`, and `expect`."
                  maxItems: 1000
                fields:
                  type: object
                  additionalProperties:
                    type: object
                  description: As a model's `inputs`.
              additionalProperties: false
            example:
              name: club
              sources:
                - name: terms
                  content: A member must be 18 or over.
              tests:
                - name: adult
                  inputs:
                    age: 18
                  expect:
                    decision: eligible
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 255
          in: header
          name: idempotency-key
          required: false
          description: A repeat in the same session gets the first reply.
        - schema:
            type: string
          in: header
          name: idempotency-key-json
          required: false
          description: "In the place of Idempotency-Key: the same as a JSON string, for
            text that a header would change."
      responses:
        "201":
          description: A project, with all that was made of it.
          content:
            application/json:
              schema:
                type: object
                required:
                  - id
                  - name
                  - domain
                  - archived
                  - created_at
                  - sources
                  - tests
                  - fields
                  - discovery
                  - drafts
                  - published
                  - runs
                  - progress
                properties:
                  id:
                    type: string
                  name:
                    type: string
                  domain:
                    type:
                      - string
                      - "null"
                    description: Whose guidance it gets too.
                  archived:
                    type: boolean
                  created_at:
                    type: string
                  sources:
                    type: array
                    items:
                      type: object
                      required:
                        - name
                        - content
                      properties:
                        name:
                          type: string
                          minLength: 1
                          maxLength: 200
                          description: As the drafter will cite it.
                        content:
                          type: string
                          minLength: 1
                      additionalProperties: false
                    minItems: 1
                    maxItems: 10
                    description: The policy, as text.
                  tests:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: "A ruleset test: `name`, `inputs` or `facts`, and `expect`."
                    maxItems: 1000
                  fields:
                    type:
                      - object
                      - "null"
                    additionalProperties:
                      type: object
                    description: As a model's `inputs`.
                  discovery:
                    type:
                      - object
                      - "null"
                    required:
                      - fields
                      - completeness
                      - missing_pathways
                      - usage
                    properties:
                      fields:
                        type: object
                        additionalProperties:
                          type: object
                        description: As a model's `inputs`.
                      completeness:
                        type: number
                        minimum: 0
                        maximum: 1
                        description: The language model's own estimate of how much of the text these
                          cover.
                      missing_pathways:
                        type: array
                        items:
                          type: string
                        description: The ways through the text that they leave out.
                        maxItems: 10000
                      validation:
                        type: object
                        required:
                          - ok
                          - missing
                          - type_mismatches
                          - value_mismatches
                          - extra
                        properties:
                          ok:
                            type: boolean
                            description: Nothing is missing or mismatched. An extra field does not count
                              against it.
                          missing:
                            type: array
                            items:
                              type: string
                            description: Expected only.
                            maxItems: 10000
                          type_mismatches:
                            type: array
                            items:
                              type: object
                              required:
                                - name
                                - expected
                                - actual
                              properties:
                                name:
                                  type: string
                                expected:
                                  type: string
                                actual:
                                  type: string
                          value_mismatches:
                            type: array
                            items:
                              type: object
                              required:
                                - name
                                - missing
                                - extra
                              properties:
                                name:
                                  type: string
                                missing:
                                  type: array
                                  items:
                                    type: string
                                  description: Expected only.
                                  maxItems: 10000
                                extra:
                                  type: array
                                  items:
                                    type: string
                                  description: Found only.
                                  maxItems: 10000
                          extra:
                            type: array
                            items:
                              type: string
                            description: Found only.
                            maxItems: 10000
                        description: How the fields differ from those expected.
                      usage:
                        type: object
                        required:
                          - input_tokens
                          - output_tokens
                        properties:
                          input_tokens:
                            type: integer
                          output_tokens:
                            type: integer
                    description: The inputs that the text needs.
                  drafts:
                    type: array
                    items:
                      type: object
                      required:
                        - number
                        - created_at
                        - report
                      properties:
                        number:
                          type: integer
                        created_at:
                          type: string
                        report:
                          type: object
                          required:
                            - ok
                            - files
                            - diagnostics
                            - tests
                            - unquoted
                            - suggested_tests
                          properties:
                            ok:
                              type: boolean
                              description: It loads, the project's tests pass, and nothing is unquoted.
                            files:
                              type: object
                              additionalProperties:
                                anyOf:
                                  - type: string
                                  - type: object
                                    required:
                                      - base64
                                    properties:
                                      base64:
                                        type: string
                                        pattern: ^[A-Za-z0-9+/=\s]*$
                                    additionalProperties: false
                              description: A whole ruleset, as each path and its text; or, for a workbook,
                                `{base64}`.
                            diagnostics:
                              type: array
                              items:
                                type: object
                                required:
                                  - severity
                                  - code
                                  - message
                                  - file
                                  - line
                                  - column
                                properties:
                                  severity:
                                    enum:
                                      - error
                                      - warning
                                  code:
                                    type: string
                                  message:
                                    type: string
                                  file:
                                    type: string
                                    description: From the ruleset's own folder.
                                  line:
                                    type: integer
                                  column:
                                    type: integer
                                  example:
                                    type: object
                                    additionalProperties: true
                                    description: Inputs or facts that show it.
                            tests:
                              type: object
                              required:
                                - passed
                                - failed
                                - results
                                - coverage
                              properties:
                                passed:
                                  type: integer
                                failed:
                                  type: integer
                                results:
                                  type: array
                                  items:
                                    type: object
                                    required:
                                      - name
                                      - file
                                      - line
                                      - passed
                                    properties:
                                      name:
                                        type: string
                                      file:
                                        type: string
                                      line:
                                        type: integer
                                      passed:
                                        type: boolean
                                      message:
                                        type: string
                                        description: What differed.
                                      diagnosis:
                                        type: object
                                        required:
                                          - actual
                                          - expected
                                          - is_failure
                                          - diagnosis
                                          - blockers
                                          - changes
                                          - exact
                                        properties:
                                          actual: {}
                                          expected: {}
                                          is_failure:
                                            type: boolean
                                          diagnosis:
                                            type: string
                                            description: In words.
                                          blockers:
                                            type: array
                                            items:
                                              type: object
                                              required:
                                                - id
                                                - text
                                              properties:
                                                id:
                                                  type: string
                                                text:
                                                  type: string
                                          changes:
                                            anyOf:
                                              - type: array
                                                items:
                                                  type: object
                                                  required:
                                                    - input
                                                    - from
                                                    - to
                                                  properties:
                                                    input:
                                                      type: string
                                                    from: {}
                                                    to: {}
                                              - type: "null"
                                            description: Verified. Null if there is none, and for rules.
                                          exact:
                                            type: boolean
                                            description: False if a smaller change, or any at all, may have been missed.
                                          warnings:
                                            type: array
                                            items:
                                              type: string
                                            description: Why the answer may not be right.
                                        description: What stands between the request and the expected answer.
                                      warnings:
                                        type: array
                                        items:
                                          type: string
                                        description: Why the answer may not be right.
                                coverage:
                                  type: object
                                  required:
                                    - total
                                    - reached
                                    - unreached
                                  properties:
                                    total:
                                      type: integer
                                      description: Rules, rows, cases, branches and criteria.
                                    reached:
                                      type: integer
                                      description: Those that fired or held in some test.
                                    unreached:
                                      type: array
                                      items:
                                        type: object
                                        required:
                                          - id
                                          - kind
                                          - title
                                          - source
                                          - rule_text
                                          - parent
                                          - file
                                          - line
                                        properties:
                                          id:
                                            type: string
                                          kind:
                                            type: string
                                          title:
                                            type:
                                              - string
                                              - "null"
                                            description: As the ruleset gives it.
                                          source:
                                            type:
                                              - string
                                              - "null"
                                            description: As the ruleset gives it.
                                          quote:
                                            type: string
                                            description: The words of a policy that it rests on.
                                          rule_text:
                                            type: string
                                            description: In plain words.
                                          parent:
                                            type:
                                              - string
                                              - "null"
                                            description: The id of the value or branch that it belongs to.
                                          file:
                                            type: string
                                          line:
                                            type: integer
                                      description: The first 1,000 of the others.
                              description: How the ruleset's tests went.
                            unquoted:
                              type: array
                              items:
                                type: string
                              description: The criteria, cases and rules whose `quote` is missing, or is not
                                in the sources.
                              maxItems: 10000
                            suggested_tests:
                              type: array
                              items:
                                type: object
                                additionalProperties: true
                                description: A test with the draft's own answer, to confirm or correct.
                            fields:
                              type: object
                              additionalProperties:
                                type: object
                              description: As a model's `inputs`.
                            field_validation:
                              type: object
                              required:
                                - ok
                                - missing
                                - type_mismatches
                                - value_mismatches
                                - extra
                              properties:
                                ok:
                                  type: boolean
                                  description: Nothing is missing or mismatched. An extra field does not count
                                    against it.
                                missing:
                                  type: array
                                  items:
                                    type: string
                                  description: Expected only.
                                  maxItems: 10000
                                type_mismatches:
                                  type: array
                                  items:
                                    type: object
                                    required:
                                      - name
                                      - expected
                                      - actual
                                    properties:
                                      name:
                                        type: string
                                      expected:
                                        type: string
                                      actual:
                                        type: string
                                value_mismatches:
                                  type: array
                                  items:
                                    type: object
                                    required:
                                      - name
                                      - missing
                                      - extra
                                    properties:
                                      name:
                                        type: string
                                      missing:
                                        type: array
                                        items:
                                          type: string
                                        description: Expected only.
                                        maxItems: 10000
                                      extra:
                                        type: array
                                        items:
                                          type: string
                                        description: Found only.
                                        maxItems: 10000
                                extra:
                                  type: array
                                  items:
                                    type: string
                                  description: Found only.
                                  maxItems: 10000
                              description: How the fields differ from those expected.
                            questions:
                              type: array
                              items:
                                type: string
                              description: What the language model found unclear, and how it read it.
                              maxItems: 10000
                          description: What was found of a draft.
                    description: Oldest first. Each report is as it was when the draft was made.
                  published:
                    type: array
                    items:
                      type: object
                      required:
                        - name
                        - version
                        - draft
                        - created_at
                      properties:
                        name:
                          type: string
                        version:
                          type: string
                        draft:
                          type: integer
                        created_at:
                          type: string
                  runs:
                    type: array
                    items:
                      type: object
                      required:
                        - id
                        - state
                        - round
                        - usage
                      properties:
                        id:
                          type: string
                        state:
                          enum:
                            - drafting
                            - judging
                            - done
                            - failed
                            - interrupted
                        round:
                          type: integer
                        usage:
                          type: object
                          required:
                            - input_tokens
                            - output_tokens
                          properties:
                            input_tokens:
                              type: integer
                            output_tokens:
                              type: integer
                        draft:
                          type: integer
                          description: The number of its best draft so far.
                        error:
                          type: object
                          required:
                            - error
                            - detail
                          properties:
                            error:
                              type: string
                              description: A stable code.
                            detail:
                              type: string
                              description: The cause and its place, in words.
                            field:
                              type: string
                              description: The request field or slot at fault.
                            diagnostics:
                              type: array
                              items:
                                type: object
                                required:
                                  - severity
                                  - code
                                  - message
                                  - file
                                  - line
                                  - column
                                properties:
                                  severity:
                                    enum:
                                      - error
                                      - warning
                                  code:
                                    type: string
                                  message:
                                    type: string
                                  file:
                                    type: string
                                    description: From the ruleset's own folder.
                                  line:
                                    type: integer
                                  column:
                                    type: integer
                                  example:
                                    type: object
                                    additionalProperties: true
                                    description: Inputs or facts that show it.
                            errors:
                              type: array
                              items:
                                type: object
                                additionalProperties: true
                                description: A broken constraint.
                            retry_after:
                              type: integer
                              description: "With `rate_limited`: the seconds to wait."
                            tests:
                              type: object
                              additionalProperties: true
                              description: "With `tests_failed`: as `POST /v1/test` gives them."
                          description: A refusal. Nothing was changed, except perhaps after a 503.
                          examples:
                            - error: validation_error
                              detail: 'facts[0]: slot "role" of "user" is required'
                              field: role
                      description: How one call of generate is going.
                    description: Each call of generate, oldest first.
                  progress:
                    type:
                      - object
                      - "null"
                    required:
                      - id
                      - state
                      - round
                      - usage
                    properties:
                      id:
                        type: string
                      state:
                        enum:
                          - drafting
                          - judging
                          - done
                          - failed
                          - interrupted
                      round:
                        type: integer
                      usage:
                        type: object
                        required:
                          - input_tokens
                          - output_tokens
                        properties:
                          input_tokens:
                            type: integer
                          output_tokens:
                            type: integer
                      draft:
                        type: integer
                        description: The number of its best draft so far.
                      error:
                        type: object
                        required:
                          - error
                          - detail
                        properties:
                          error:
                            type: string
                            description: A stable code.
                          detail:
                            type: string
                            description: The cause and its place, in words.
                          field:
                            type: string
                            description: The request field or slot at fault.
                          diagnostics:
                            type: array
                            items:
                              type: object
                              required:
                                - severity
                                - code
                                - message
                                - file
                                - line
                                - column
                              properties:
                                severity:
                                  enum:
                                    - error
                                    - warning
                                code:
                                  type: string
                                message:
                                  type: string
                                file:
                                  type: string
                                  description: From the ruleset's own folder.
                                line:
                                  type: integer
                                column:
                                  type: integer
                                example:
                                  type: object
                                  additionalProperties: true
                                  description: Inputs or facts that show it.
                          errors:
                            type: array
                            items:
                              type: object
                              additionalProperties: true
                              description: A broken constraint.
                          retry_after:
                            type: integer
                            description: "With `rate_limited`: the seconds to wait."
                          tests:
                            type: object
                            additionalProperties: true
                            description: "With `tests_failed`: as `POST /v1/test` gives them."
                        description: A refusal. Nothing was changed, except perhaps after a 503.
                        examples:
                          - error: validation_error
                            detail: 'facts[0]: slot "role" of "user" is required'
                            field: role
                    description: The last of `runs`.
                description: A project, with all that was made of it.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
    get:
      operationId: listProjects
      summary: List the projects
      tags:
        - Authoring
      description: Needs the right `publish`.
      responses:
        "200":
          description: Newest first, without the archived.
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                  - count
                properties:
                  items:
                    type: array
                    items:
                      type: object
                      required:
                        - id
                        - name
                        - domain
                        - archived
                        - created_at
                      properties:
                        id:
                          type: string
                        name:
                          type: string
                        domain:
                          type:
                            - string
                            - "null"
                          description: Whose guidance it gets too.
                        archived:
                          type: boolean
                        created_at:
                          type: string
                  count:
                    type: integer
                description: Newest first, without the archived.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/projects/{id}:
    get:
      operationId: getProject
      summary: Read a project, with its drafts and progress
      tags:
        - Authoring
      description: Needs the right `publish`.
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
          description: The project's.
      responses:
        "200":
          description: A project, with all that was made of it.
          content:
            application/json:
              schema:
                type: object
                required:
                  - id
                  - name
                  - domain
                  - archived
                  - created_at
                  - sources
                  - tests
                  - fields
                  - discovery
                  - drafts
                  - published
                  - runs
                  - progress
                properties:
                  id:
                    type: string
                  name:
                    type: string
                  domain:
                    type:
                      - string
                      - "null"
                    description: Whose guidance it gets too.
                  archived:
                    type: boolean
                  created_at:
                    type: string
                  sources:
                    type: array
                    items:
                      type: object
                      required:
                        - name
                        - content
                      properties:
                        name:
                          type: string
                          minLength: 1
                          maxLength: 200
                          description: As the drafter will cite it.
                        content:
                          type: string
                          minLength: 1
                      additionalProperties: false
                    minItems: 1
                    maxItems: 10
                    description: The policy, as text.
                  tests:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: "A ruleset test: `name`, `inputs` or `facts`, and `expect`."
                    maxItems: 1000
                  fields:
                    type:
                      - object
                      - "null"
                    additionalProperties:
                      type: object
                    description: As a model's `inputs`.
                  discovery:
                    type:
                      - object
                      - "null"
                    required:
                      - fields
                      - completeness
                      - missing_pathways
                      - usage
                    properties:
                      fields:
                        type: object
                        additionalProperties:
                          type: object
                        description: As a model's `inputs`.
                      completeness:
                        type: number
                        minimum: 0
                        maximum: 1
                        description: The language model's own estimate of how much of the text these
                          cover.
                      missing_pathways:
                        type: array
                        items:
                          type: string
                        description: The ways through the text that they leave out.
                        maxItems: 10000
                      validation:
                        type: object
                        required:
                          - ok
                          - missing
                          - type_mismatches
                          - value_mismatches
                          - extra
                        properties:
                          ok:
                            type: boolean
                            description: Nothing is missing or mismatched. An extra field does not count
                              against it.
                          missing:
                            type: array
                            items:
                              type: string
                            description: Expected only.
                            maxItems: 10000
                          type_mismatches:
                            type: array
                            items:
                              type: object
                              required:
                                - name
                                - expected
                                - actual
                              properties:
                                name:
                                  type: string
                                expected:
                                  type: string
                                actual:
                                  type: string
                          value_mismatches:
                            type: array
                            items:
                              type: object
                              required:
                                - name
                                - missing
                                - extra
                              properties:
                                name:
                                  type: string
                                missing:
                                  type: array
                                  items:
                                    type: string
                                  description: Expected only.
                                  maxItems: 10000
                                extra:
                                  type: array
                                  items:
                                    type: string
                                  description: Found only.
                                  maxItems: 10000
                          extra:
                            type: array
                            items:
                              type: string
                            description: Found only.
                            maxItems: 10000
                        description: How the fields differ from those expected.
                      usage:
                        type: object
                        required:
                          - input_tokens
                          - output_tokens
                        properties:
                          input_tokens:
                            type: integer
                          output_tokens:
                            type: integer
                    description: The inputs that the text needs.
                  drafts:
                    type: array
                    items:
                      type: object
                      required:
                        - number
                        - created_at
                        - report
                      properties:
                        number:
                          type: integer
                        created_at:
                          type: string
                        report:
                          type: object
                          required:
                            - ok
                            - files
                            - diagnostics
                            - tests
                            - unquoted
                            - suggested_tests
                          properties:
                            ok:
                              type: boolean
                              description: It loads, the project's tests pass, and nothing is unquoted.
                            files:
                              type: object
                              additionalProperties:
                                anyOf:
                                  - type: string
                                  - type: object
                                    required:
                                      - base64
                                    properties:
                                      base64:
                                        type: string
                                        pattern: ^[A-Za-z0-9+/=\s]*$
                                    additionalProperties: false
                              description: A whole ruleset, as each path and its text; or, for a workbook,
                                `{base64}`.
                            diagnostics:
                              type: array
                              items:
                                type: object
                                required:
                                  - severity
                                  - code
                                  - message
                                  - file
                                  - line
                                  - column
                                properties:
                                  severity:
                                    enum:
                                      - error
                                      - warning
                                  code:
                                    type: string
                                  message:
                                    type: string
                                  file:
                                    type: string
                                    description: From the ruleset's own folder.
                                  line:
                                    type: integer
                                  column:
                                    type: integer
                                  example:
                                    type: object
                                    additionalProperties: true
                                    description: Inputs or facts that show it.
                            tests:
                              type: object
                              required:
                                - passed
                                - failed
                                - results
                                - coverage
                              properties:
                                passed:
                                  type: integer
                                failed:
                                  type: integer
                                results:
                                  type: array
                                  items:
                                    type: object
                                    required:
                                      - name
                                      - file
                                      - line
                                      - passed
                                    properties:
                                      name:
                                        type: string
                                      file:
                                        type: string
                                      line:
                                        type: integer
                                      passed:
                                        type: boolean
                                      message:
                                        type: string
                                        description: What differed.
                                      diagnosis:
                                        type: object
                                        required:
                                          - actual
                                          - expected
                                          - is_failure
                                          - diagnosis
                                          - blockers
                                          - changes
                                          - exact
                                        properties:
                                          actual: {}
                                          expected: {}
                                          is_failure:
                                            type: boolean
                                          diagnosis:
                                            type: string
                                            description: In words.
                                          blockers:
                                            type: array
                                            items:
                                              type: object
                                              required:
                                                - id
                                                - text
                                              properties:
                                                id:
                                                  type: string
                                                text:
                                                  type: string
                                          changes:
                                            anyOf:
                                              - type: array
                                                items:
                                                  type: object
                                                  required:
                                                    - input
                                                    - from
                                                    - to
                                                  properties:
                                                    input:
                                                      type: string
                                                    from: {}
                                                    to: {}
                                              - type: "null"
                                            description: Verified. Null if there is none, and for rules.
                                          exact:
                                            type: boolean
                                            description: False if a smaller change, or any at all, may have been missed.
                                          warnings:
                                            type: array
                                            items:
                                              type: string
                                            description: Why the answer may not be right.
                                        description: What stands between the request and the expected answer.
                                      warnings:
                                        type: array
                                        items:
                                          type: string
                                        description: Why the answer may not be right.
                                coverage:
                                  type: object
                                  required:
                                    - total
                                    - reached
                                    - unreached
                                  properties:
                                    total:
                                      type: integer
                                      description: Rules, rows, cases, branches and criteria.
                                    reached:
                                      type: integer
                                      description: Those that fired or held in some test.
                                    unreached:
                                      type: array
                                      items:
                                        type: object
                                        required:
                                          - id
                                          - kind
                                          - title
                                          - source
                                          - rule_text
                                          - parent
                                          - file
                                          - line
                                        properties:
                                          id:
                                            type: string
                                          kind:
                                            type: string
                                          title:
                                            type:
                                              - string
                                              - "null"
                                            description: As the ruleset gives it.
                                          source:
                                            type:
                                              - string
                                              - "null"
                                            description: As the ruleset gives it.
                                          quote:
                                            type: string
                                            description: The words of a policy that it rests on.
                                          rule_text:
                                            type: string
                                            description: In plain words.
                                          parent:
                                            type:
                                              - string
                                              - "null"
                                            description: The id of the value or branch that it belongs to.
                                          file:
                                            type: string
                                          line:
                                            type: integer
                                      description: The first 1,000 of the others.
                              description: How the ruleset's tests went.
                            unquoted:
                              type: array
                              items:
                                type: string
                              description: The criteria, cases and rules whose `quote` is missing, or is not
                                in the sources.
                              maxItems: 10000
                            suggested_tests:
                              type: array
                              items:
                                type: object
                                additionalProperties: true
                                description: A test with the draft's own answer, to confirm or correct.
                            fields:
                              type: object
                              additionalProperties:
                                type: object
                              description: As a model's `inputs`.
                            field_validation:
                              type: object
                              required:
                                - ok
                                - missing
                                - type_mismatches
                                - value_mismatches
                                - extra
                              properties:
                                ok:
                                  type: boolean
                                  description: Nothing is missing or mismatched. An extra field does not count
                                    against it.
                                missing:
                                  type: array
                                  items:
                                    type: string
                                  description: Expected only.
                                  maxItems: 10000
                                type_mismatches:
                                  type: array
                                  items:
                                    type: object
                                    required:
                                      - name
                                      - expected
                                      - actual
                                    properties:
                                      name:
                                        type: string
                                      expected:
                                        type: string
                                      actual:
                                        type: string
                                value_mismatches:
                                  type: array
                                  items:
                                    type: object
                                    required:
                                      - name
                                      - missing
                                      - extra
                                    properties:
                                      name:
                                        type: string
                                      missing:
                                        type: array
                                        items:
                                          type: string
                                        description: Expected only.
                                        maxItems: 10000
                                      extra:
                                        type: array
                                        items:
                                          type: string
                                        description: Found only.
                                        maxItems: 10000
                                extra:
                                  type: array
                                  items:
                                    type: string
                                  description: Found only.
                                  maxItems: 10000
                              description: How the fields differ from those expected.
                            questions:
                              type: array
                              items:
                                type: string
                              description: What the language model found unclear, and how it read it.
                              maxItems: 10000
                          description: What was found of a draft.
                    description: Oldest first. Each report is as it was when the draft was made.
                  published:
                    type: array
                    items:
                      type: object
                      required:
                        - name
                        - version
                        - draft
                        - created_at
                      properties:
                        name:
                          type: string
                        version:
                          type: string
                        draft:
                          type: integer
                        created_at:
                          type: string
                  runs:
                    type: array
                    items:
                      type: object
                      required:
                        - id
                        - state
                        - round
                        - usage
                      properties:
                        id:
                          type: string
                        state:
                          enum:
                            - drafting
                            - judging
                            - done
                            - failed
                            - interrupted
                        round:
                          type: integer
                        usage:
                          type: object
                          required:
                            - input_tokens
                            - output_tokens
                          properties:
                            input_tokens:
                              type: integer
                            output_tokens:
                              type: integer
                        draft:
                          type: integer
                          description: The number of its best draft so far.
                        error:
                          type: object
                          required:
                            - error
                            - detail
                          properties:
                            error:
                              type: string
                              description: A stable code.
                            detail:
                              type: string
                              description: The cause and its place, in words.
                            field:
                              type: string
                              description: The request field or slot at fault.
                            diagnostics:
                              type: array
                              items:
                                type: object
                                required:
                                  - severity
                                  - code
                                  - message
                                  - file
                                  - line
                                  - column
                                properties:
                                  severity:
                                    enum:
                                      - error
                                      - warning
                                  code:
                                    type: string
                                  message:
                                    type: string
                                  file:
                                    type: string
                                    description: From the ruleset's own folder.
                                  line:
                                    type: integer
                                  column:
                                    type: integer
                                  example:
                                    type: object
                                    additionalProperties: true
                                    description: Inputs or facts that show it.
                            errors:
                              type: array
                              items:
                                type: object
                                additionalProperties: true
                                description: A broken constraint.
                            retry_after:
                              type: integer
                              description: "With `rate_limited`: the seconds to wait."
                            tests:
                              type: object
                              additionalProperties: true
                              description: "With `tests_failed`: as `POST /v1/test` gives them."
                          description: A refusal. Nothing was changed, except perhaps after a 503.
                          examples:
                            - error: validation_error
                              detail: 'facts[0]: slot "role" of "user" is required'
                              field: role
                      description: How one call of generate is going.
                    description: Each call of generate, oldest first.
                  progress:
                    type:
                      - object
                      - "null"
                    required:
                      - id
                      - state
                      - round
                      - usage
                    properties:
                      id:
                        type: string
                      state:
                        enum:
                          - drafting
                          - judging
                          - done
                          - failed
                          - interrupted
                      round:
                        type: integer
                      usage:
                        type: object
                        required:
                          - input_tokens
                          - output_tokens
                        properties:
                          input_tokens:
                            type: integer
                          output_tokens:
                            type: integer
                      draft:
                        type: integer
                        description: The number of its best draft so far.
                      error:
                        type: object
                        required:
                          - error
                          - detail
                        properties:
                          error:
                            type: string
                            description: A stable code.
                          detail:
                            type: string
                            description: The cause and its place, in words.
                          field:
                            type: string
                            description: The request field or slot at fault.
                          diagnostics:
                            type: array
                            items:
                              type: object
                              required:
                                - severity
                                - code
                                - message
                                - file
                                - line
                                - column
                              properties:
                                severity:
                                  enum:
                                    - error
                                    - warning
                                code:
                                  type: string
                                message:
                                  type: string
                                file:
                                  type: string
                                  description: From the ruleset's own folder.
                                line:
                                  type: integer
                                column:
                                  type: integer
                                example:
                                  type: object
                                  additionalProperties: true
                                  description: Inputs or facts that show it.
                          errors:
                            type: array
                            items:
                              type: object
                              additionalProperties: true
                              description: A broken constraint.
                          retry_after:
                            type: integer
                            description: "With `rate_limited`: the seconds to wait."
                          tests:
                            type: object
                            additionalProperties: true
                            description: "With `tests_failed`: as `POST /v1/test` gives them."
                        description: A refusal. Nothing was changed, except perhaps after a 503.
                        examples:
                          - error: validation_error
                            detail: 'facts[0]: slot "role" of "user" is required'
                            field: role
                    description: The last of `runs`.
                description: A project, with all that was made of it.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
    patch:
      operationId: changeProject
      summary: Change a project's sources, tests or fields
      tags:
        - Authoring
      description: Needs the right `publish`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                name:
                  type: string
                  pattern: ^[A-Za-z0-9_][A-Za-z0-9_.-]*(/[A-Za-z0-9_][A-Za-z0-9_.-]*)*$
                  maxLength: 128
                  description: Letters, digits, `_`, `.` and `-`, in parts with `/` between.
                domain:
                  type:
                    - string
                    - "null"
                  description: Null takes it away.
                  minLength: 1
                  maxLength: 200
                sources:
                  type: array
                  items:
                    type: object
                    required:
                      - name
                      - content
                    properties:
                      name:
                        type: string
                        minLength: 1
                        maxLength: 200
                        description: As the drafter will cite it.
                      content:
                        type: string
                        minLength: 1
                    additionalProperties: false
                  minItems: 1
                  maxItems: 10
                  description: The policy, as text.
                tests:
                  type: array
                  items:
                    type: object
                    additionalProperties: true
                    description: "A ruleset test: `name`, `inputs` or `facts`, and `expect`."
                  maxItems: 1000
                fields:
                  type:
                    - object
                    - "null"
                  additionalProperties:
                    type: object
                  description: As a model's `inputs`.
              additionalProperties: false
              description: Each field that is given replaces the old one whole.
            example:
              domain: clubs
        description: Each field that is given replaces the old one whole.
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
          description: The project's.
      responses:
        "200":
          description: A project, with all that was made of it.
          content:
            application/json:
              schema:
                type: object
                required:
                  - id
                  - name
                  - domain
                  - archived
                  - created_at
                  - sources
                  - tests
                  - fields
                  - discovery
                  - drafts
                  - published
                  - runs
                  - progress
                properties:
                  id:
                    type: string
                  name:
                    type: string
                  domain:
                    type:
                      - string
                      - "null"
                    description: Whose guidance it gets too.
                  archived:
                    type: boolean
                  created_at:
                    type: string
                  sources:
                    type: array
                    items:
                      type: object
                      required:
                        - name
                        - content
                      properties:
                        name:
                          type: string
                          minLength: 1
                          maxLength: 200
                          description: As the drafter will cite it.
                        content:
                          type: string
                          minLength: 1
                      additionalProperties: false
                    minItems: 1
                    maxItems: 10
                    description: The policy, as text.
                  tests:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: "A ruleset test: `name`, `inputs` or `facts`, and `expect`."
                    maxItems: 1000
                  fields:
                    type:
                      - object
                      - "null"
                    additionalProperties:
                      type: object
                    description: As a model's `inputs`.
                  discovery:
                    type:
                      - object
                      - "null"
                    required:
                      - fields
                      - completeness
                      - missing_pathways
                      - usage
                    properties:
                      fields:
                        type: object
                        additionalProperties:
                          type: object
                        description: As a model's `inputs`.
                      completeness:
                        type: number
                        minimum: 0
                        maximum: 1
                        description: The language model's own estimate of how much of the text these
                          cover.
                      missing_pathways:
                        type: array
                        items:
                          type: string
                        description: The ways through the text that they leave out.
                        maxItems: 10000
                      validation:
                        type: object
                        required:
                          - ok
                          - missing
                          - type_mismatches
                          - value_mismatches
                          - extra
                        properties:
                          ok:
                            type: boolean
                            description: Nothing is missing or mismatched. An extra field does not count
                              against it.
                          missing:
                            type: array
                            items:
                              type: string
                            description: Expected only.
                            maxItems: 10000
                          type_mismatches:
                            type: array
                            items:
                              type: object
                              required:
                                - name
                                - expected
                                - actual
                              properties:
                                name:
                                  type: string
                                expected:
                                  type: string
                                actual:
                                  type: string
                          value_mismatches:
                            type: array
                            items:
                              type: object
                              required:
                                - name
                                - missing
                                - extra
                              properties:
                                name:
                                  type: string
                                missing:
                                  type: array
                                  items:
                                    type: string
                                  description: Expected only.
                                  maxItems: 10000
                                extra:
                                  type: array
                                  items:
                                    type: string
                                  description: Found only.
                                  maxItems: 10000
                          extra:
                            type: array
                            items:
                              type: string
                            description: Found only.
                            maxItems: 10000
                        description: How the fields differ from those expected.
                      usage:
                        type: object
                        required:
                          - input_tokens
                          - output_tokens
                        properties:
                          input_tokens:
                            type: integer
                          output_tokens:
                            type: integer
                    description: The inputs that the text needs.
                  drafts:
                    type: array
                    items:
                      type: object
                      required:
                        - number
                        - created_at
                        - report
                      properties:
                        number:
                          type: integer
                        created_at:
                          type: string
                        report:
                          type: object
                          required:
                            - ok
                            - files
                            - diagnostics
                            - tests
                            - unquoted
                            - suggested_tests
                          properties:
                            ok:
                              type: boolean
                              description: It loads, the project's tests pass, and nothing is unquoted.
                            files:
                              type: object
                              additionalProperties:
                                anyOf:
                                  - type: string
                                  - type: object
                                    required:
                                      - base64
                                    properties:
                                      base64:
                                        type: string
                                        pattern: ^[A-Za-z0-9+/=\s]*$
                                    additionalProperties: false
                              description: A whole ruleset, as each path and its text; or, for a workbook,
                                `{base64}`.
                            diagnostics:
                              type: array
                              items:
                                type: object
                                required:
                                  - severity
                                  - code
                                  - message
                                  - file
                                  - line
                                  - column
                                properties:
                                  severity:
                                    enum:
                                      - error
                                      - warning
                                  code:
                                    type: string
                                  message:
                                    type: string
                                  file:
                                    type: string
                                    description: From the ruleset's own folder.
                                  line:
                                    type: integer
                                  column:
                                    type: integer
                                  example:
                                    type: object
                                    additionalProperties: true
                                    description: Inputs or facts that show it.
                            tests:
                              type: object
                              required:
                                - passed
                                - failed
                                - results
                                - coverage
                              properties:
                                passed:
                                  type: integer
                                failed:
                                  type: integer
                                results:
                                  type: array
                                  items:
                                    type: object
                                    required:
                                      - name
                                      - file
                                      - line
                                      - passed
                                    properties:
                                      name:
                                        type: string
                                      file:
                                        type: string
                                      line:
                                        type: integer
                                      passed:
                                        type: boolean
                                      message:
                                        type: string
                                        description: What differed.
                                      diagnosis:
                                        type: object
                                        required:
                                          - actual
                                          - expected
                                          - is_failure
                                          - diagnosis
                                          - blockers
                                          - changes
                                          - exact
                                        properties:
                                          actual: {}
                                          expected: {}
                                          is_failure:
                                            type: boolean
                                          diagnosis:
                                            type: string
                                            description: In words.
                                          blockers:
                                            type: array
                                            items:
                                              type: object
                                              required:
                                                - id
                                                - text
                                              properties:
                                                id:
                                                  type: string
                                                text:
                                                  type: string
                                          changes:
                                            anyOf:
                                              - type: array
                                                items:
                                                  type: object
                                                  required:
                                                    - input
                                                    - from
                                                    - to
                                                  properties:
                                                    input:
                                                      type: string
                                                    from: {}
                                                    to: {}
                                              - type: "null"
                                            description: Verified. Null if there is none, and for rules.
                                          exact:
                                            type: boolean
                                            description: False if a smaller change, or any at all, may have been missed.
                                          warnings:
                                            type: array
                                            items:
                                              type: string
                                            description: Why the answer may not be right.
                                        description: What stands between the request and the expected answer.
                                      warnings:
                                        type: array
                                        items:
                                          type: string
                                        description: Why the answer may not be right.
                                coverage:
                                  type: object
                                  required:
                                    - total
                                    - reached
                                    - unreached
                                  properties:
                                    total:
                                      type: integer
                                      description: Rules, rows, cases, branches and criteria.
                                    reached:
                                      type: integer
                                      description: Those that fired or held in some test.
                                    unreached:
                                      type: array
                                      items:
                                        type: object
                                        required:
                                          - id
                                          - kind
                                          - title
                                          - source
                                          - rule_text
                                          - parent
                                          - file
                                          - line
                                        properties:
                                          id:
                                            type: string
                                          kind:
                                            type: string
                                          title:
                                            type:
                                              - string
                                              - "null"
                                            description: As the ruleset gives it.
                                          source:
                                            type:
                                              - string
                                              - "null"
                                            description: As the ruleset gives it.
                                          quote:
                                            type: string
                                            description: The words of a policy that it rests on.
                                          rule_text:
                                            type: string
                                            description: In plain words.
                                          parent:
                                            type:
                                              - string
                                              - "null"
                                            description: The id of the value or branch that it belongs to.
                                          file:
                                            type: string
                                          line:
                                            type: integer
                                      description: The first 1,000 of the others.
                              description: How the ruleset's tests went.
                            unquoted:
                              type: array
                              items:
                                type: string
                              description: The criteria, cases and rules whose `quote` is missing, or is not
                                in the sources.
                              maxItems: 10000
                            suggested_tests:
                              type: array
                              items:
                                type: object
                                additionalProperties: true
                                description: A test with the draft's own answer, to confirm or correct.
                            fields:
                              type: object
                              additionalProperties:
                                type: object
                              description: As a model's `inputs`.
                            field_validation:
                              type: object
                              required:
                                - ok
                                - missing
                                - type_mismatches
                                - value_mismatches
                                - extra
                              properties:
                                ok:
                                  type: boolean
                                  description: Nothing is missing or mismatched. An extra field does not count
                                    against it.
                                missing:
                                  type: array
                                  items:
                                    type: string
                                  description: Expected only.
                                  maxItems: 10000
                                type_mismatches:
                                  type: array
                                  items:
                                    type: object
                                    required:
                                      - name
                                      - expected
                                      - actual
                                    properties:
                                      name:
                                        type: string
                                      expected:
                                        type: string
                                      actual:
                                        type: string
                                value_mismatches:
                                  type: array
                                  items:
                                    type: object
                                    required:
                                      - name
                                      - missing
                                      - extra
                                    properties:
                                      name:
                                        type: string
                                      missing:
                                        type: array
                                        items:
                                          type: string
                                        description: Expected only.
                                        maxItems: 10000
                                      extra:
                                        type: array
                                        items:
                                          type: string
                                        description: Found only.
                                        maxItems: 10000
                                extra:
                                  type: array
                                  items:
                                    type: string
                                  description: Found only.
                                  maxItems: 10000
                              description: How the fields differ from those expected.
                            questions:
                              type: array
                              items:
                                type: string
                              description: What the language model found unclear, and how it read it.
                              maxItems: 10000
                          description: What was found of a draft.
                    description: Oldest first. Each report is as it was when the draft was made.
                  published:
                    type: array
                    items:
                      type: object
                      required:
                        - name
                        - version
                        - draft
                        - created_at
                      properties:
                        name:
                          type: string
                        version:
                          type: string
                        draft:
                          type: integer
                        created_at:
                          type: string
                  runs:
                    type: array
                    items:
                      type: object
                      required:
                        - id
                        - state
                        - round
                        - usage
                      properties:
                        id:
                          type: string
                        state:
                          enum:
                            - drafting
                            - judging
                            - done
                            - failed
                            - interrupted
                        round:
                          type: integer
                        usage:
                          type: object
                          required:
                            - input_tokens
                            - output_tokens
                          properties:
                            input_tokens:
                              type: integer
                            output_tokens:
                              type: integer
                        draft:
                          type: integer
                          description: The number of its best draft so far.
                        error:
                          type: object
                          required:
                            - error
                            - detail
                          properties:
                            error:
                              type: string
                              description: A stable code.
                            detail:
                              type: string
                              description: The cause and its place, in words.
                            field:
                              type: string
                              description: The request field or slot at fault.
                            diagnostics:
                              type: array
                              items:
                                type: object
                                required:
                                  - severity
                                  - code
                                  - message
                                  - file
                                  - line
                                  - column
                                properties:
                                  severity:
                                    enum:
                                      - error
                                      - warning
                                  code:
                                    type: string
                                  message:
                                    type: string
                                  file:
                                    type: string
                                    description: From the ruleset's own folder.
                                  line:
                                    type: integer
                                  column:
                                    type: integer
                                  example:
                                    type: object
                                    additionalProperties: true
                                    description: Inputs or facts that show it.
                            errors:
                              type: array
                              items:
                                type: object
                                additionalProperties: true
                                description: A broken constraint.
                            retry_after:
                              type: integer
                              description: "With `rate_limited`: the seconds to wait."
                            tests:
                              type: object
                              additionalProperties: true
                              description: "With `tests_failed`: as `POST /v1/test` gives them."
                          description: A refusal. Nothing was changed, except perhaps after a 503.
                          examples:
                            - error: validation_error
                              detail: 'facts[0]: slot "role" of "user" is required'
                              field: role
                      description: How one call of generate is going.
                    description: Each call of generate, oldest first.
                  progress:
                    type:
                      - object
                      - "null"
                    required:
                      - id
                      - state
                      - round
                      - usage
                    properties:
                      id:
                        type: string
                      state:
                        enum:
                          - drafting
                          - judging
                          - done
                          - failed
                          - interrupted
                      round:
                        type: integer
                      usage:
                        type: object
                        required:
                          - input_tokens
                          - output_tokens
                        properties:
                          input_tokens:
                            type: integer
                          output_tokens:
                            type: integer
                      draft:
                        type: integer
                        description: The number of its best draft so far.
                      error:
                        type: object
                        required:
                          - error
                          - detail
                        properties:
                          error:
                            type: string
                            description: A stable code.
                          detail:
                            type: string
                            description: The cause and its place, in words.
                          field:
                            type: string
                            description: The request field or slot at fault.
                          diagnostics:
                            type: array
                            items:
                              type: object
                              required:
                                - severity
                                - code
                                - message
                                - file
                                - line
                                - column
                              properties:
                                severity:
                                  enum:
                                    - error
                                    - warning
                                code:
                                  type: string
                                message:
                                  type: string
                                file:
                                  type: string
                                  description: From the ruleset's own folder.
                                line:
                                  type: integer
                                column:
                                  type: integer
                                example:
                                  type: object
                                  additionalProperties: true
                                  description: Inputs or facts that show it.
                          errors:
                            type: array
                            items:
                              type: object
                              additionalProperties: true
                              description: A broken constraint.
                          retry_after:
                            type: integer
                            description: "With `rate_limited`: the seconds to wait."
                          tests:
                            type: object
                            additionalProperties: true
                            description: "With `tests_failed`: as `POST /v1/test` gives them."
                        description: A refusal. Nothing was changed, except perhaps after a 503.
                        examples:
                          - error: validation_error
                            detail: 'facts[0]: slot "role" of "user" is required'
                            field: role
                    description: The last of `runs`.
                description: A project, with all that was made of it.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/projects/{id}/archive:
    post:
      operationId: archiveProject
      summary: Keep a project, unlisted
      tags:
        - Authoring
      description: Needs the right `publish`.
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
          description: The project's.
      responses:
        "200":
          description: A project, with all that was made of it.
          content:
            application/json:
              schema:
                type: object
                required:
                  - id
                  - name
                  - domain
                  - archived
                  - created_at
                  - sources
                  - tests
                  - fields
                  - discovery
                  - drafts
                  - published
                  - runs
                  - progress
                properties:
                  id:
                    type: string
                  name:
                    type: string
                  domain:
                    type:
                      - string
                      - "null"
                    description: Whose guidance it gets too.
                  archived:
                    type: boolean
                  created_at:
                    type: string
                  sources:
                    type: array
                    items:
                      type: object
                      required:
                        - name
                        - content
                      properties:
                        name:
                          type: string
                          minLength: 1
                          maxLength: 200
                          description: As the drafter will cite it.
                        content:
                          type: string
                          minLength: 1
                      additionalProperties: false
                    minItems: 1
                    maxItems: 10
                    description: The policy, as text.
                  tests:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: "A ruleset test: `name`, `inputs` or `facts`, and `expect`."
                    maxItems: 1000
                  fields:
                    type:
                      - object
                      - "null"
                    additionalProperties:
                      type: object
                    description: As a model's `inputs`.
                  discovery:
                    type:
                      - object
                      - "null"
                    required:
                      - fields
                      - completeness
                      - missing_pathways
                      - usage
                    properties:
                      fields:
                        type: object
                        additionalProperties:
                          type: object
                        description: As a model's `inputs`.
                      completeness:
                        type: number
                        minimum: 0
                        maximum: 1
                        description: The language model's own estimate of how much of the text these
                          cover.
                      missing_pathways:
                        type: array
                        items:
                          type: string
                        description: The ways through the text that they leave out.
                        maxItems: 10000
                      validation:
                        type: object
                        required:
                          - ok
                          - missing
                          - type_mismatches
                          - value_mismatches
                          - extra
                        properties:
                          ok:
                            type: boolean
                            description: Nothing is missing or mismatched. An extra field does not count
                              against it.
                          missing:
                            type: array
                            items:
                              type: string
                            description: Expected only.
                            maxItems: 10000
                          type_mismatches:
                            type: array
                            items:
                              type: object
                              required:
                                - name
                                - expected
                                - actual
                              properties:
                                name:
                                  type: string
                                expected:
                                  type: string
                                actual:
                                  type: string
                          value_mismatches:
                            type: array
                            items:
                              type: object
                              required:
                                - name
                                - missing
                                - extra
                              properties:
                                name:
                                  type: string
                                missing:
                                  type: array
                                  items:
                                    type: string
                                  description: Expected only.
                                  maxItems: 10000
                                extra:
                                  type: array
                                  items:
                                    type: string
                                  description: Found only.
                                  maxItems: 10000
                          extra:
                            type: array
                            items:
                              type: string
                            description: Found only.
                            maxItems: 10000
                        description: How the fields differ from those expected.
                      usage:
                        type: object
                        required:
                          - input_tokens
                          - output_tokens
                        properties:
                          input_tokens:
                            type: integer
                          output_tokens:
                            type: integer
                    description: The inputs that the text needs.
                  drafts:
                    type: array
                    items:
                      type: object
                      required:
                        - number
                        - created_at
                        - report
                      properties:
                        number:
                          type: integer
                        created_at:
                          type: string
                        report:
                          type: object
                          required:
                            - ok
                            - files
                            - diagnostics
                            - tests
                            - unquoted
                            - suggested_tests
                          properties:
                            ok:
                              type: boolean
                              description: It loads, the project's tests pass, and nothing is unquoted.
                            files:
                              type: object
                              additionalProperties:
                                anyOf:
                                  - type: string
                                  - type: object
                                    required:
                                      - base64
                                    properties:
                                      base64:
                                        type: string
                                        pattern: ^[A-Za-z0-9+/=\s]*$
                                    additionalProperties: false
                              description: A whole ruleset, as each path and its text; or, for a workbook,
                                `{base64}`.
                            diagnostics:
                              type: array
                              items:
                                type: object
                                required:
                                  - severity
                                  - code
                                  - message
                                  - file
                                  - line
                                  - column
                                properties:
                                  severity:
                                    enum:
                                      - error
                                      - warning
                                  code:
                                    type: string
                                  message:
                                    type: string
                                  file:
                                    type: string
                                    description: From the ruleset's own folder.
                                  line:
                                    type: integer
                                  column:
                                    type: integer
                                  example:
                                    type: object
                                    additionalProperties: true
                                    description: Inputs or facts that show it.
                            tests:
                              type: object
                              required:
                                - passed
                                - failed
                                - results
                                - coverage
                              properties:
                                passed:
                                  type: integer
                                failed:
                                  type: integer
                                results:
                                  type: array
                                  items:
                                    type: object
                                    required:
                                      - name
                                      - file
                                      - line
                                      - passed
                                    properties:
                                      name:
                                        type: string
                                      file:
                                        type: string
                                      line:
                                        type: integer
                                      passed:
                                        type: boolean
                                      message:
                                        type: string
                                        description: What differed.
                                      diagnosis:
                                        type: object
                                        required:
                                          - actual
                                          - expected
                                          - is_failure
                                          - diagnosis
                                          - blockers
                                          - changes
                                          - exact
                                        properties:
                                          actual: {}
                                          expected: {}
                                          is_failure:
                                            type: boolean
                                          diagnosis:
                                            type: string
                                            description: In words.
                                          blockers:
                                            type: array
                                            items:
                                              type: object
                                              required:
                                                - id
                                                - text
                                              properties:
                                                id:
                                                  type: string
                                                text:
                                                  type: string
                                          changes:
                                            anyOf:
                                              - type: array
                                                items:
                                                  type: object
                                                  required:
                                                    - input
                                                    - from
                                                    - to
                                                  properties:
                                                    input:
                                                      type: string
                                                    from: {}
                                                    to: {}
                                              - type: "null"
                                            description: Verified. Null if there is none, and for rules.
                                          exact:
                                            type: boolean
                                            description: False if a smaller change, or any at all, may have been missed.
                                          warnings:
                                            type: array
                                            items:
                                              type: string
                                            description: Why the answer may not be right.
                                        description: What stands between the request and the expected answer.
                                      warnings:
                                        type: array
                                        items:
                                          type: string
                                        description: Why the answer may not be right.
                                coverage:
                                  type: object
                                  required:
                                    - total
                                    - reached
                                    - unreached
                                  properties:
                                    total:
                                      type: integer
                                      description: Rules, rows, cases, branches and criteria.
                                    reached:
                                      type: integer
                                      description: Those that fired or held in some test.
                                    unreached:
                                      type: array
                                      items:
                                        type: object
                                        required:
                                          - id
                                          - kind
                                          - title
                                          - source
                                          - rule_text
                                          - parent
                                          - file
                                          - line
                                        properties:
                                          id:
                                            type: string
                                          kind:
                                            type: string
                                          title:
                                            type:
                                              - string
                                              - "null"
                                            description: As the ruleset gives it.
                                          source:
                                            type:
                                              - string
                                              - "null"
                                            description: As the ruleset gives it.
                                          quote:
                                            type: string
                                            description: The words of a policy that it rests on.
                                          rule_text:
                                            type: string
                                            description: In plain words.
                                          parent:
                                            type:
                                              - string
                                              - "null"
                                            description: The id of the value or branch that it belongs to.
                                          file:
                                            type: string
                                          line:
                                            type: integer
                                      description: The first 1,000 of the others.
                              description: How the ruleset's tests went.
                            unquoted:
                              type: array
                              items:
                                type: string
                              description: The criteria, cases and rules whose `quote` is missing, or is not
                                in the sources.
                              maxItems: 10000
                            suggested_tests:
                              type: array
                              items:
                                type: object
                                additionalProperties: true
                                description: A test with the draft's own answer, to confirm or correct.
                            fields:
                              type: object
                              additionalProperties:
                                type: object
                              description: As a model's `inputs`.
                            field_validation:
                              type: object
                              required:
                                - ok
                                - missing
                                - type_mismatches
                                - value_mismatches
                                - extra
                              properties:
                                ok:
                                  type: boolean
                                  description: Nothing is missing or mismatched. An extra field does not count
                                    against it.
                                missing:
                                  type: array
                                  items:
                                    type: string
                                  description: Expected only.
                                  maxItems: 10000
                                type_mismatches:
                                  type: array
                                  items:
                                    type: object
                                    required:
                                      - name
                                      - expected
                                      - actual
                                    properties:
                                      name:
                                        type: string
                                      expected:
                                        type: string
                                      actual:
                                        type: string
                                value_mismatches:
                                  type: array
                                  items:
                                    type: object
                                    required:
                                      - name
                                      - missing
                                      - extra
                                    properties:
                                      name:
                                        type: string
                                      missing:
                                        type: array
                                        items:
                                          type: string
                                        description: Expected only.
                                        maxItems: 10000
                                      extra:
                                        type: array
                                        items:
                                          type: string
                                        description: Found only.
                                        maxItems: 10000
                                extra:
                                  type: array
                                  items:
                                    type: string
                                  description: Found only.
                                  maxItems: 10000
                              description: How the fields differ from those expected.
                            questions:
                              type: array
                              items:
                                type: string
                              description: What the language model found unclear, and how it read it.
                              maxItems: 10000
                          description: What was found of a draft.
                    description: Oldest first. Each report is as it was when the draft was made.
                  published:
                    type: array
                    items:
                      type: object
                      required:
                        - name
                        - version
                        - draft
                        - created_at
                      properties:
                        name:
                          type: string
                        version:
                          type: string
                        draft:
                          type: integer
                        created_at:
                          type: string
                  runs:
                    type: array
                    items:
                      type: object
                      required:
                        - id
                        - state
                        - round
                        - usage
                      properties:
                        id:
                          type: string
                        state:
                          enum:
                            - drafting
                            - judging
                            - done
                            - failed
                            - interrupted
                        round:
                          type: integer
                        usage:
                          type: object
                          required:
                            - input_tokens
                            - output_tokens
                          properties:
                            input_tokens:
                              type: integer
                            output_tokens:
                              type: integer
                        draft:
                          type: integer
                          description: The number of its best draft so far.
                        error:
                          type: object
                          required:
                            - error
                            - detail
                          properties:
                            error:
                              type: string
                              description: A stable code.
                            detail:
                              type: string
                              description: The cause and its place, in words.
                            field:
                              type: string
                              description: The request field or slot at fault.
                            diagnostics:
                              type: array
                              items:
                                type: object
                                required:
                                  - severity
                                  - code
                                  - message
                                  - file
                                  - line
                                  - column
                                properties:
                                  severity:
                                    enum:
                                      - error
                                      - warning
                                  code:
                                    type: string
                                  message:
                                    type: string
                                  file:
                                    type: string
                                    description: From the ruleset's own folder.
                                  line:
                                    type: integer
                                  column:
                                    type: integer
                                  example:
                                    type: object
                                    additionalProperties: true
                                    description: Inputs or facts that show it.
                            errors:
                              type: array
                              items:
                                type: object
                                additionalProperties: true
                                description: A broken constraint.
                            retry_after:
                              type: integer
                              description: "With `rate_limited`: the seconds to wait."
                            tests:
                              type: object
                              additionalProperties: true
                              description: "With `tests_failed`: as `POST /v1/test` gives them."
                          description: A refusal. Nothing was changed, except perhaps after a 503.
                          examples:
                            - error: validation_error
                              detail: 'facts[0]: slot "role" of "user" is required'
                              field: role
                      description: How one call of generate is going.
                    description: Each call of generate, oldest first.
                  progress:
                    type:
                      - object
                      - "null"
                    required:
                      - id
                      - state
                      - round
                      - usage
                    properties:
                      id:
                        type: string
                      state:
                        enum:
                          - drafting
                          - judging
                          - done
                          - failed
                          - interrupted
                      round:
                        type: integer
                      usage:
                        type: object
                        required:
                          - input_tokens
                          - output_tokens
                        properties:
                          input_tokens:
                            type: integer
                          output_tokens:
                            type: integer
                      draft:
                        type: integer
                        description: The number of its best draft so far.
                      error:
                        type: object
                        required:
                          - error
                          - detail
                        properties:
                          error:
                            type: string
                            description: A stable code.
                          detail:
                            type: string
                            description: The cause and its place, in words.
                          field:
                            type: string
                            description: The request field or slot at fault.
                          diagnostics:
                            type: array
                            items:
                              type: object
                              required:
                                - severity
                                - code
                                - message
                                - file
                                - line
                                - column
                              properties:
                                severity:
                                  enum:
                                    - error
                                    - warning
                                code:
                                  type: string
                                message:
                                  type: string
                                file:
                                  type: string
                                  description: From the ruleset's own folder.
                                line:
                                  type: integer
                                column:
                                  type: integer
                                example:
                                  type: object
                                  additionalProperties: true
                                  description: Inputs or facts that show it.
                          errors:
                            type: array
                            items:
                              type: object
                              additionalProperties: true
                              description: A broken constraint.
                          retry_after:
                            type: integer
                            description: "With `rate_limited`: the seconds to wait."
                          tests:
                            type: object
                            additionalProperties: true
                            description: "With `tests_failed`: as `POST /v1/test` gives them."
                        description: A refusal. Nothing was changed, except perhaps after a 503.
                        examples:
                          - error: validation_error
                            detail: 'facts[0]: slot "role" of "user" is required'
                            field: role
                    description: The last of `runs`.
                description: A project, with all that was made of it.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/projects/{id}/draft:
    put:
      operationId: putDraft
      summary: Judge and keep a draft of your own
      tags:
        - Authoring
      description: Needs the right `publish`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - files
              properties:
                files:
                  type: object
                  additionalProperties:
                    anyOf:
                      - type: string
                      - type: object
                        required:
                          - base64
                        properties:
                          base64:
                            type: string
                            pattern: ^[A-Za-z0-9+/=\s]*$
                        additionalProperties: false
                  description: A whole ruleset, as each path and its text; or, for a workbook,
                    `{base64}`.
              additionalProperties: false
            example:
              files:
                club.yaml: |
                  inputs: {age: {type: integer}}
                  values: {adult: age >= 18}
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
          description: The project's.
      responses:
        "200":
          description: What was found of a draft.
          content:
            application/json:
              schema:
                type: object
                required:
                  - ok
                  - files
                  - diagnostics
                  - tests
                  - unquoted
                  - suggested_tests
                properties:
                  ok:
                    type: boolean
                    description: It loads, the project's tests pass, and nothing is unquoted.
                  files:
                    type: object
                    additionalProperties:
                      anyOf:
                        - type: string
                        - type: object
                          required:
                            - base64
                          properties:
                            base64:
                              type: string
                              pattern: ^[A-Za-z0-9+/=\s]*$
                          additionalProperties: false
                    description: A whole ruleset, as each path and its text; or, for a workbook,
                      `{base64}`.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  tests:
                    type: object
                    required:
                      - passed
                      - failed
                      - results
                      - coverage
                    properties:
                      passed:
                        type: integer
                      failed:
                        type: integer
                      results:
                        type: array
                        items:
                          type: object
                          required:
                            - name
                            - file
                            - line
                            - passed
                          properties:
                            name:
                              type: string
                            file:
                              type: string
                            line:
                              type: integer
                            passed:
                              type: boolean
                            message:
                              type: string
                              description: What differed.
                            diagnosis:
                              type: object
                              required:
                                - actual
                                - expected
                                - is_failure
                                - diagnosis
                                - blockers
                                - changes
                                - exact
                              properties:
                                actual: {}
                                expected: {}
                                is_failure:
                                  type: boolean
                                diagnosis:
                                  type: string
                                  description: In words.
                                blockers:
                                  type: array
                                  items:
                                    type: object
                                    required:
                                      - id
                                      - text
                                    properties:
                                      id:
                                        type: string
                                      text:
                                        type: string
                                changes:
                                  anyOf:
                                    - type: array
                                      items:
                                        type: object
                                        required:
                                          - input
                                          - from
                                          - to
                                        properties:
                                          input:
                                            type: string
                                          from: {}
                                          to: {}
                                    - type: "null"
                                  description: Verified. Null if there is none, and for rules.
                                exact:
                                  type: boolean
                                  description: False if a smaller change, or any at all, may have been missed.
                                warnings:
                                  type: array
                                  items:
                                    type: string
                                  description: Why the answer may not be right.
                              description: What stands between the request and the expected answer.
                            warnings:
                              type: array
                              items:
                                type: string
                              description: Why the answer may not be right.
                      coverage:
                        type: object
                        required:
                          - total
                          - reached
                          - unreached
                        properties:
                          total:
                            type: integer
                            description: Rules, rows, cases, branches and criteria.
                          reached:
                            type: integer
                            description: Those that fired or held in some test.
                          unreached:
                            type: array
                            items:
                              type: object
                              required:
                                - id
                                - kind
                                - title
                                - source
                                - rule_text
                                - parent
                                - file
                                - line
                              properties:
                                id:
                                  type: string
                                kind:
                                  type: string
                                title:
                                  type:
                                    - string
                                    - "null"
                                  description: As the ruleset gives it.
                                source:
                                  type:
                                    - string
                                    - "null"
                                  description: As the ruleset gives it.
                                quote:
                                  type: string
                                  description: The words of a policy that it rests on.
                                rule_text:
                                  type: string
                                  description: In plain words.
                                parent:
                                  type:
                                    - string
                                    - "null"
                                  description: The id of the value or branch that it belongs to.
                                file:
                                  type: string
                                line:
                                  type: integer
                            description: The first 1,000 of the others.
                    description: How the ruleset's tests went.
                  unquoted:
                    type: array
                    items:
                      type: string
                    description: The criteria, cases and rules whose `quote` is missing, or is not
                      in the sources.
                    maxItems: 10000
                  suggested_tests:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A test with the draft's own answer, to confirm or correct.
                  fields:
                    type: object
                    additionalProperties:
                      type: object
                    description: As a model's `inputs`.
                  field_validation:
                    type: object
                    required:
                      - ok
                      - missing
                      - type_mismatches
                      - value_mismatches
                      - extra
                    properties:
                      ok:
                        type: boolean
                        description: Nothing is missing or mismatched. An extra field does not count
                          against it.
                      missing:
                        type: array
                        items:
                          type: string
                        description: Expected only.
                        maxItems: 10000
                      type_mismatches:
                        type: array
                        items:
                          type: object
                          required:
                            - name
                            - expected
                            - actual
                          properties:
                            name:
                              type: string
                            expected:
                              type: string
                            actual:
                              type: string
                      value_mismatches:
                        type: array
                        items:
                          type: object
                          required:
                            - name
                            - missing
                            - extra
                          properties:
                            name:
                              type: string
                            missing:
                              type: array
                              items:
                                type: string
                              description: Expected only.
                              maxItems: 10000
                            extra:
                              type: array
                              items:
                                type: string
                              description: Found only.
                              maxItems: 10000
                      extra:
                        type: array
                        items:
                          type: string
                        description: Found only.
                        maxItems: 10000
                    description: How the fields differ from those expected.
                  questions:
                    type: array
                    items:
                      type: string
                    description: What the language model found unclear, and how it read it.
                    maxItems: 10000
                description: What was found of a draft.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/projects/{id}/fields/validate:
    post:
      operationId: validateFields
      summary: Compare the last draft or discovery with the fields that you expect
      tags:
        - Authoring
      description: Needs the right `publish`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - expected
              properties:
                expected:
                  type: object
                  additionalProperties:
                    type: object
                  description: As a model's `inputs`.
              additionalProperties: false
            example:
              expected:
                age:
                  type: integer
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
          description: The project's.
      responses:
        "200":
          description: How the fields differ from those expected.
          content:
            application/json:
              schema:
                type: object
                required:
                  - ok
                  - missing
                  - type_mismatches
                  - value_mismatches
                  - extra
                properties:
                  ok:
                    type: boolean
                    description: Nothing is missing or mismatched. An extra field does not count
                      against it.
                  missing:
                    type: array
                    items:
                      type: string
                    description: Expected only.
                    maxItems: 10000
                  type_mismatches:
                    type: array
                    items:
                      type: object
                      required:
                        - name
                        - expected
                        - actual
                      properties:
                        name:
                          type: string
                        expected:
                          type: string
                        actual:
                          type: string
                  value_mismatches:
                    type: array
                    items:
                      type: object
                      required:
                        - name
                        - missing
                        - extra
                      properties:
                        name:
                          type: string
                        missing:
                          type: array
                          items:
                            type: string
                          description: Expected only.
                          maxItems: 10000
                        extra:
                          type: array
                          items:
                            type: string
                          description: Found only.
                          maxItems: 10000
                  extra:
                    type: array
                    items:
                      type: string
                    description: Found only.
                    maxItems: 10000
                description: How the fields differ from those expected.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/projects/{id}/publish:
    post:
      operationId: publishProject
      summary: Publish the last draft, with the project's tests
      tags:
        - Authoring
      description: Needs the right `publish`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                label:
                  type: string
                  maxLength: 1000
                force:
                  type: boolean
                  description: Publishes even if tests fail.
                draft:
                  type: integer
                  description: The number of the draft that you have read. Refused if it is no
                    longer the last.
              additionalProperties: false
            example:
              label: first
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
          description: The project's.
        - schema:
            type: string
            minLength: 1
            maxLength: 255
          in: header
          name: idempotency-key
          required: false
          description: A repeat in the same session gets the first reply.
        - schema:
            type: string
          in: header
          name: idempotency-key-json
          required: false
          description: "In the place of Idempotency-Key: the same as a JSON string, for
            text that a header would change."
      responses:
        "201":
          description: The version is live here, and within a second on every replica.
          content:
            application/json:
              schema:
                type: object
                required:
                  - name
                  - version
                  - tests
                  - diagnostics
                properties:
                  name:
                    type: string
                  version:
                    type: string
                  tests:
                    type: object
                    required:
                      - passed
                      - failed
                      - results
                      - coverage
                    properties:
                      passed:
                        type: integer
                      failed:
                        type: integer
                      results:
                        type: array
                        items:
                          type: object
                          required:
                            - name
                            - file
                            - line
                            - passed
                          properties:
                            name:
                              type: string
                            file:
                              type: string
                            line:
                              type: integer
                            passed:
                              type: boolean
                            message:
                              type: string
                              description: What differed.
                            diagnosis:
                              type: object
                              required:
                                - actual
                                - expected
                                - is_failure
                                - diagnosis
                                - blockers
                                - changes
                                - exact
                              properties:
                                actual: {}
                                expected: {}
                                is_failure:
                                  type: boolean
                                diagnosis:
                                  type: string
                                  description: In words.
                                blockers:
                                  type: array
                                  items:
                                    type: object
                                    required:
                                      - id
                                      - text
                                    properties:
                                      id:
                                        type: string
                                      text:
                                        type: string
                                changes:
                                  anyOf:
                                    - type: array
                                      items:
                                        type: object
                                        required:
                                          - input
                                          - from
                                          - to
                                        properties:
                                          input:
                                            type: string
                                          from: {}
                                          to: {}
                                    - type: "null"
                                  description: Verified. Null if there is none, and for rules.
                                exact:
                                  type: boolean
                                  description: False if a smaller change, or any at all, may have been missed.
                                warnings:
                                  type: array
                                  items:
                                    type: string
                                  description: Why the answer may not be right.
                              description: What stands between the request and the expected answer.
                            warnings:
                              type: array
                              items:
                                type: string
                              description: Why the answer may not be right.
                      coverage:
                        type: object
                        required:
                          - total
                          - reached
                          - unreached
                        properties:
                          total:
                            type: integer
                            description: Rules, rows, cases, branches and criteria.
                          reached:
                            type: integer
                            description: Those that fired or held in some test.
                          unreached:
                            type: array
                            items:
                              type: object
                              required:
                                - id
                                - kind
                                - title
                                - source
                                - rule_text
                                - parent
                                - file
                                - line
                              properties:
                                id:
                                  type: string
                                kind:
                                  type: string
                                title:
                                  type:
                                    - string
                                    - "null"
                                  description: As the ruleset gives it.
                                source:
                                  type:
                                    - string
                                    - "null"
                                  description: As the ruleset gives it.
                                quote:
                                  type: string
                                  description: The words of a policy that it rests on.
                                rule_text:
                                  type: string
                                  description: In plain words.
                                parent:
                                  type:
                                    - string
                                    - "null"
                                  description: The id of the value or branch that it belongs to.
                                file:
                                  type: string
                                line:
                                  type: integer
                            description: The first 1,000 of the others.
                    description: How the ruleset's tests went.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                description: The version is live here, and within a second on every replica.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/guidance:
    post:
      operationId: addGuidance
      summary: Tell the drafter something, for a project or a domain
      tags:
        - Authoring
      description: Needs the right `publish`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - text
              properties:
                project:
                  type: string
                  description: A project's id.
                domain:
                  type: string
                  minLength: 1
                  maxLength: 200
                  description: A subject, such as "lending". Its projects share its guidance.
                text:
                  type: string
                  minLength: 1
                  maxLength: 20000
                  description: For the drafter.
                stage:
                  enum:
                    - sections
                    - fields
                    - rules
                  description: "`rules` by default."
                adherence:
                  enum:
                    - exact
                    - guided
                    - loose
                  description: "`guided` by default."
                notes:
                  type: string
                  minLength: 1
                  maxLength: 20000
                  description: For people. They never reach a language model.
              additionalProperties: false
              description: With one of `project` and `domain`.
            example:
              domain: clubs
              text: An age is in whole years.
        description: With one of `project` and `domain`.
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 255
          in: header
          name: idempotency-key
          required: false
          description: A repeat in the same session gets the first reply.
        - schema:
            type: string
          in: header
          name: idempotency-key-json
          required: false
          description: "In the place of Idempotency-Key: the same as a JSON string, for
            text that a header would change."
      responses:
        "201":
          description: As it is kept.
          content:
            application/json:
              schema:
                type: object
                required:
                  - id
                  - text
                  - created_at
                properties:
                  id:
                    type: string
                  project:
                    type: string
                    description: A project's id.
                  domain:
                    type: string
                    minLength: 1
                    maxLength: 200
                    description: A subject, such as "lending". Its projects share its guidance.
                  text:
                    type: string
                    minLength: 1
                    maxLength: 20000
                    description: For the drafter.
                  stage:
                    enum:
                      - sections
                      - fields
                      - rules
                    description: "`rules` by default."
                  adherence:
                    enum:
                      - exact
                      - guided
                      - loose
                    description: "`guided` by default."
                  notes:
                    type: string
                    minLength: 1
                    maxLength: 20000
                    description: For people. They never reach a language model.
                  created_at:
                    type: string
                description: As it is kept.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
    get:
      operationId: listGuidance
      summary: List a domain's guidance, or a project's with its domain's
      tags:
        - Authoring
      description: Needs the right `publish`.
      parameters:
        - schema:
            type: string
          in: query
          name: project
          required: false
          description: A project's id.
        - schema:
            type: string
            minLength: 1
            maxLength: 200
          in: query
          name: domain
          required: false
          description: A subject, such as "lending". Its projects share its guidance.
      responses:
        "200":
          description: Oldest first.
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                  - count
                properties:
                  items:
                    type: array
                    items:
                      type: object
                      required:
                        - id
                        - text
                        - created_at
                      properties:
                        id:
                          type: string
                        project:
                          type: string
                          description: A project's id.
                        domain:
                          type: string
                          minLength: 1
                          maxLength: 200
                          description: A subject, such as "lending". Its projects share its guidance.
                        text:
                          type: string
                          minLength: 1
                          maxLength: 20000
                          description: For the drafter.
                        stage:
                          enum:
                            - sections
                            - fields
                            - rules
                          description: "`rules` by default."
                        adherence:
                          enum:
                            - exact
                            - guided
                            - loose
                          description: "`guided` by default."
                        notes:
                          type: string
                          minLength: 1
                          maxLength: 20000
                          description: For people. They never reach a language model.
                        created_at:
                          type: string
                      description: As it is kept.
                  count:
                    type: integer
                description: Oldest first.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/sections/validate:
    post:
      operationId: validateSections
      summary: Compare two lists of sections
      tags:
        - Authoring
      description: Needs the right `publish`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - expected
                - discovered
              properties:
                expected:
                  type: array
                  items:
                    type: string
                  description: The sections that you expect.
                  maxItems: 10000
                discovered:
                  type: array
                  items:
                    type: string
                  description: Those that were found.
                  maxItems: 10000
              additionalProperties: false
            example:
              expected:
                - Age limits
              discovered:
                - age_limits
                - fees
      responses:
        "200":
          description: Names match whatever their case, spaces and punctuation.
          content:
            application/json:
              schema:
                type: object
                required:
                  - matched
                  - missing
                  - extra
                properties:
                  matched:
                    type: array
                    items:
                      type: string
                    description: As expected.
                    maxItems: 10000
                  missing:
                    type: array
                    items:
                      type: string
                    description: Expected only.
                    maxItems: 10000
                  extra:
                    type: array
                    items:
                      type: string
                    description: Discovered only.
                    maxItems: 10000
                description: Names match whatever their case, spaces and punctuation.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/sections:
    post:
      operationId: discoverSections
      summary: Ask how to split sources into parts
      tags:
        - Authoring
      description: Needs the right `publish`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - sources
              properties:
                domain:
                  type: string
                  minLength: 1
                  maxLength: 200
                  description: A subject, such as "lending". Its projects share its guidance.
                sources:
                  type: array
                  items:
                    type: object
                    required:
                      - name
                      - content
                    properties:
                      name:
                        type: string
                        minLength: 1
                        maxLength: 200
                        description: As the drafter will cite it.
                      content:
                        type: string
                        minLength: 1
                    additionalProperties: false
                  minItems: 1
                  maxItems: 10
                  description: The policy, as text.
                feedback:
                  type: string
                  minLength: 1
                  maxLength: 20000
                  description: What to do otherwise. It is kept as guidance.
              additionalProperties: false
              description: Without a `domain`, the feedback is followed and not kept.
            example:
              domain: clubs
              sources:
                - name: terms
                  content: A member must be 18 or over.
        description: Without a `domain`, the feedback is followed and not kept.
      parameters:
        - schema:
            type: string
          in: header
          name: x-model-key
          required: false
          description: The provider's key, in the place of the service's own. It is never
            kept.
      responses:
        "200":
          description: Parts that can be tested alone.
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                  - count
                  - usage
                properties:
                  items:
                    type: array
                    items:
                      type: object
                      required:
                        - name
                        - description
                        - keywords
                        - confidence
                      properties:
                        name:
                          type: string
                        description:
                          type: string
                        keywords:
                          type: array
                          items:
                            type: string
                        confidence:
                          type: number
                          minimum: 0
                          maximum: 1
                          description: The language model's own estimate.
                  count:
                    type: integer
                  usage:
                    type: object
                    required:
                      - input_tokens
                      - output_tokens
                    properties:
                      input_tokens:
                        type: integer
                      output_tokens:
                        type: integer
                description: Parts that can be tested alone.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/projects/{id}/fields:
    post:
      operationId: discoverFields
      summary: Ask which inputs the sources need
      tags:
        - Authoring
      description: Needs the right `publish`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                feedback:
                  type: string
                  minLength: 1
                  maxLength: 20000
                  description: What to do otherwise. It is kept as guidance.
              additionalProperties: false
            example: {}
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
          description: The project's.
        - schema:
            type: string
          in: header
          name: x-model-key
          required: false
          description: The provider's key, in the place of the service's own. It is never
            kept.
      responses:
        "200":
          description: The inputs that the text needs.
          content:
            application/json:
              schema:
                type: object
                required:
                  - fields
                  - completeness
                  - missing_pathways
                  - usage
                properties:
                  fields:
                    type: object
                    additionalProperties:
                      type: object
                    description: As a model's `inputs`.
                  completeness:
                    type: number
                    minimum: 0
                    maximum: 1
                    description: The language model's own estimate of how much of the text these
                      cover.
                  missing_pathways:
                    type: array
                    items:
                      type: string
                    description: The ways through the text that they leave out.
                    maxItems: 10000
                  validation:
                    type: object
                    required:
                      - ok
                      - missing
                      - type_mismatches
                      - value_mismatches
                      - extra
                    properties:
                      ok:
                        type: boolean
                        description: Nothing is missing or mismatched. An extra field does not count
                          against it.
                      missing:
                        type: array
                        items:
                          type: string
                        description: Expected only.
                        maxItems: 10000
                      type_mismatches:
                        type: array
                        items:
                          type: object
                          required:
                            - name
                            - expected
                            - actual
                          properties:
                            name:
                              type: string
                            expected:
                              type: string
                            actual:
                              type: string
                      value_mismatches:
                        type: array
                        items:
                          type: object
                          required:
                            - name
                            - missing
                            - extra
                          properties:
                            name:
                              type: string
                            missing:
                              type: array
                              items:
                                type: string
                              description: Expected only.
                              maxItems: 10000
                            extra:
                              type: array
                              items:
                                type: string
                              description: Found only.
                              maxItems: 10000
                      extra:
                        type: array
                        items:
                          type: string
                        description: Found only.
                        maxItems: 10000
                    description: How the fields differ from those expected.
                  usage:
                    type: object
                    required:
                      - input_tokens
                      - output_tokens
                    properties:
                      input_tokens:
                        type: integer
                      output_tokens:
                        type: integer
                description: The inputs that the text needs.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/projects/{id}/generate:
    post:
      operationId: generate
      summary: Draft, judge and repair
      tags:
        - Authoring
      description: Needs the right `publish`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                feedback:
                  type: string
                  minLength: 1
                  maxLength: 20000
                  description: What to do otherwise. It is kept as guidance.
              additionalProperties: false
            example: {}
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
          description: The project's.
        - schema:
            type: string
          in: header
          name: x-model-key
          required: false
          description: The provider's key, in the place of the service's own. It is never
            kept.
        - schema:
            type: string
          in: header
          name: prefer
          required: false
          description: "`respond-async` gives 202 at once."
      responses:
        "200":
          description: The best draft's report, and what all the rounds cost.
          content:
            application/json:
              schema:
                type: object
                required:
                  - ok
                  - files
                  - diagnostics
                  - tests
                  - unquoted
                  - suggested_tests
                  - rounds
                  - usage
                properties:
                  ok:
                    type: boolean
                    description: It loads, the project's tests pass, and nothing is unquoted.
                  files:
                    type: object
                    additionalProperties:
                      anyOf:
                        - type: string
                        - type: object
                          required:
                            - base64
                          properties:
                            base64:
                              type: string
                              pattern: ^[A-Za-z0-9+/=\s]*$
                          additionalProperties: false
                    description: A whole ruleset, as each path and its text; or, for a workbook,
                      `{base64}`.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  tests:
                    type: object
                    required:
                      - passed
                      - failed
                      - results
                      - coverage
                    properties:
                      passed:
                        type: integer
                      failed:
                        type: integer
                      results:
                        type: array
                        items:
                          type: object
                          required:
                            - name
                            - file
                            - line
                            - passed
                          properties:
                            name:
                              type: string
                            file:
                              type: string
                            line:
                              type: integer
                            passed:
                              type: boolean
                            message:
                              type: string
                              description: What differed.
                            diagnosis:
                              type: object
                              required:
                                - actual
                                - expected
                                - is_failure
                                - diagnosis
                                - blockers
                                - changes
                                - exact
                              properties:
                                actual: {}
                                expected: {}
                                is_failure:
                                  type: boolean
                                diagnosis:
                                  type: string
                                  description: In words.
                                blockers:
                                  type: array
                                  items:
                                    type: object
                                    required:
                                      - id
                                      - text
                                    properties:
                                      id:
                                        type: string
                                      text:
                                        type: string
                                changes:
                                  anyOf:
                                    - type: array
                                      items:
                                        type: object
                                        required:
                                          - input
                                          - from
                                          - to
                                        properties:
                                          input:
                                            type: string
                                          from: {}
                                          to: {}
                                    - type: "null"
                                  description: Verified. Null if there is none, and for rules.
                                exact:
                                  type: boolean
                                  description: False if a smaller change, or any at all, may have been missed.
                                warnings:
                                  type: array
                                  items:
                                    type: string
                                  description: Why the answer may not be right.
                              description: What stands between the request and the expected answer.
                            warnings:
                              type: array
                              items:
                                type: string
                              description: Why the answer may not be right.
                      coverage:
                        type: object
                        required:
                          - total
                          - reached
                          - unreached
                        properties:
                          total:
                            type: integer
                            description: Rules, rows, cases, branches and criteria.
                          reached:
                            type: integer
                            description: Those that fired or held in some test.
                          unreached:
                            type: array
                            items:
                              type: object
                              required:
                                - id
                                - kind
                                - title
                                - source
                                - rule_text
                                - parent
                                - file
                                - line
                              properties:
                                id:
                                  type: string
                                kind:
                                  type: string
                                title:
                                  type:
                                    - string
                                    - "null"
                                  description: As the ruleset gives it.
                                source:
                                  type:
                                    - string
                                    - "null"
                                  description: As the ruleset gives it.
                                quote:
                                  type: string
                                  description: The words of a policy that it rests on.
                                rule_text:
                                  type: string
                                  description: In plain words.
                                parent:
                                  type:
                                    - string
                                    - "null"
                                  description: The id of the value or branch that it belongs to.
                                file:
                                  type: string
                                line:
                                  type: integer
                            description: The first 1,000 of the others.
                    description: How the ruleset's tests went.
                  unquoted:
                    type: array
                    items:
                      type: string
                    description: The criteria, cases and rules whose `quote` is missing, or is not
                      in the sources.
                    maxItems: 10000
                  suggested_tests:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A test with the draft's own answer, to confirm or correct.
                  fields:
                    type: object
                    additionalProperties:
                      type: object
                    description: As a model's `inputs`.
                  field_validation:
                    type: object
                    required:
                      - ok
                      - missing
                      - type_mismatches
                      - value_mismatches
                      - extra
                    properties:
                      ok:
                        type: boolean
                        description: Nothing is missing or mismatched. An extra field does not count
                          against it.
                      missing:
                        type: array
                        items:
                          type: string
                        description: Expected only.
                        maxItems: 10000
                      type_mismatches:
                        type: array
                        items:
                          type: object
                          required:
                            - name
                            - expected
                            - actual
                          properties:
                            name:
                              type: string
                            expected:
                              type: string
                            actual:
                              type: string
                      value_mismatches:
                        type: array
                        items:
                          type: object
                          required:
                            - name
                            - missing
                            - extra
                          properties:
                            name:
                              type: string
                            missing:
                              type: array
                              items:
                                type: string
                              description: Expected only.
                              maxItems: 10000
                            extra:
                              type: array
                              items:
                                type: string
                              description: Found only.
                              maxItems: 10000
                      extra:
                        type: array
                        items:
                          type: string
                        description: Found only.
                        maxItems: 10000
                    description: How the fields differ from those expected.
                  questions:
                    type: array
                    items:
                      type: string
                    description: What the language model found unclear, and how it read it.
                    maxItems: 10000
                  rounds:
                    type: integer
                  usage:
                    type: object
                    required:
                      - input_tokens
                      - output_tokens
                    properties:
                      input_tokens:
                        type: integer
                      output_tokens:
                        type: integer
                description: The best draft's report, and what all the rounds cost.
        "202":
          description: How one call of generate is going.
          content:
            application/json:
              schema:
                type: object
                required:
                  - id
                  - state
                  - round
                  - usage
                properties:
                  id:
                    type: string
                  state:
                    enum:
                      - drafting
                      - judging
                      - done
                      - failed
                      - interrupted
                  round:
                    type: integer
                  usage:
                    type: object
                    required:
                      - input_tokens
                      - output_tokens
                    properties:
                      input_tokens:
                        type: integer
                      output_tokens:
                        type: integer
                  draft:
                    type: integer
                    description: The number of its best draft so far.
                  error:
                    type: object
                    required:
                      - error
                      - detail
                    properties:
                      error:
                        type: string
                        description: A stable code.
                      detail:
                        type: string
                        description: The cause and its place, in words.
                      field:
                        type: string
                        description: The request field or slot at fault.
                      diagnostics:
                        type: array
                        items:
                          type: object
                          required:
                            - severity
                            - code
                            - message
                            - file
                            - line
                            - column
                          properties:
                            severity:
                              enum:
                                - error
                                - warning
                            code:
                              type: string
                            message:
                              type: string
                            file:
                              type: string
                              description: From the ruleset's own folder.
                            line:
                              type: integer
                            column:
                              type: integer
                            example:
                              type: object
                              additionalProperties: true
                              description: Inputs or facts that show it.
                      errors:
                        type: array
                        items:
                          type: object
                          additionalProperties: true
                          description: A broken constraint.
                      retry_after:
                        type: integer
                        description: "With `rate_limited`: the seconds to wait."
                      tests:
                        type: object
                        additionalProperties: true
                        description: "With `tests_failed`: as `POST /v1/test` gives them."
                    description: A refusal. Nothing was changed, except perhaps after a 503.
                    examples:
                      - error: validation_error
                        detail: 'facts[0]: slot "role" of "user" is required'
                        field: role
                description: How one call of generate is going.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /health:
    get:
      operationId: health
      summary: Whether the process lives
      tags:
        - Operations
      security: []
      responses:
        "200":
          description: All is well.
          content:
            application/json:
              schema:
                type: object
                required:
                  - status
                properties:
                  status:
                    type: string
                description: All is well.
              example:
                status: ok
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /ready:
    get:
      operationId: ready
      summary: Whether the database answers
      tags:
        - Operations
      security: []
      responses:
        "200":
          description: All is well.
          content:
            application/json:
              schema:
                type: object
                required:
                  - status
                properties:
                  status:
                    type: string
                description: All is well.
              example:
                status: ok
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /v1/status:
    get:
      operationId: status
      summary: What is running
      tags:
        - Operations
      security: []
      responses:
        "200":
          description: What is running. It names no ruleset.
          content:
            application/json:
              schema:
                type: object
                required:
                  - version
                  - loaded_at
                  - ruleset_hash
                  - workers
                properties:
                  version:
                    type: string
                    description: Of Rulewell.
                  loaded_at:
                    type: string
                    description: When a ruleset was last loaded, or else when the service started.
                  ruleset_hash:
                    type:
                      - string
                      - "null"
                    description: One hash over the versions of the loaded rulesets; null while there
                      are none.
                  workers:
                    type: integer
                    description: How many processes serve this port just now.
                description: What is running. It names no ruleset.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
  /.well-known/jwks.json:
    get:
      operationId: keySet
      summary: The key that verifies attestation tokens, for those who have no token
      tags:
        - Operations
      security: []
      responses:
        "200":
          description: A JWK set, which is empty if decisions are not signed.
          content:
            application/json:
              schema:
                type: object
                required:
                  - keys
                properties:
                  keys:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A JSON Web Key.
                description: A JWK set, which is empty if decisions are not signed.
        default:
          description: A refusal. Nothing was changed, except perhaps after a 503.
          content:
            application/json:
              schema:
                type: object
                required:
                  - error
                  - detail
                properties:
                  error:
                    type: string
                    description: A stable code.
                  detail:
                    type: string
                    description: The cause and its place, in words.
                  field:
                    type: string
                    description: The request field or slot at fault.
                  diagnostics:
                    type: array
                    items:
                      type: object
                      required:
                        - severity
                        - code
                        - message
                        - file
                        - line
                        - column
                      properties:
                        severity:
                          enum:
                            - error
                            - warning
                        code:
                          type: string
                        message:
                          type: string
                        file:
                          type: string
                          description: From the ruleset's own folder.
                        line:
                          type: integer
                        column:
                          type: integer
                        example:
                          type: object
                          additionalProperties: true
                          description: Inputs or facts that show it.
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: true
                      description: A broken constraint.
                  retry_after:
                    type: integer
                    description: "With `rate_limited`: the seconds to wait."
                  tests:
                    type: object
                    additionalProperties: true
                    description: "With `tests_failed`: as `POST /v1/test` gives them."
                description: A refusal. Nothing was changed, except perhaps after a 503.
              example:
                error: validation_error
                detail: 'facts[0]: slot "role" of "user" is required'
                field: role
security:
  - token: []
