modules:
  - { name: grants, description: What each role may do }
  - { name: vetoes, description: What nobody may do }

# The module listed first runs last, so a veto overrides any grant.
focus_order: [vetoes, grants]
