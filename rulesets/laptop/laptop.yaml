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
