functions:
  - { name: sensitivity, type: classification, params: [a, b], hierarchy_ref: sensitivity.yaml }
