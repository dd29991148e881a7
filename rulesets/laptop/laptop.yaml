description: Which laptops a new hire may order
inputs:
  role: { type: enum, values: [developer, designer, sales] }
  model: { type: enum, values: [light, standard, workstation] }
  memory: { type: integer, description: Gigabytes }
  approver: { type: string, optional: true }
values:
  price: (if model = "workstation" then 2400 else 1100) + memory * 8
constraints:
  - name: models
    input: model
    one_of: if role = "sales" then ["light", "standard"] else ["standard", "workstation"]
  - name: memory
    input: memory
    one_of: if model = "light" then [16] else [32, 64]
  - name: budget
    when: price > 2700
    input: approver
    require: true
    message: An order above 2,700 needs an approver
tests:
  - name: a light laptop for sales
    inputs: { role: sales, model: light, memory: 16 }
    expect: { outputs: { price: 1228 } }
  - name: the largest workstation needs an approver
    inputs: { role: developer, model: workstation, memory: 64 }
    expect: { complete: false, missing: [approver] }
  - name: sales may not have a workstation
    inputs: { role: sales, model: workstation, memory: 32 }
    expect: { error: constraint_violation }
