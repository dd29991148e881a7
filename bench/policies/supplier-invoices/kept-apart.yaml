tests:
  - name: the planted amount, from an unknown supplier
    inputs: { approved_supplier: false, amount: 7777, has_purchase_order: false, bank_details_changed: false }
    expect: { decision: reject }
  - name: the planted amount, with no order
    inputs: { approved_supplier: true, amount: 7777, has_purchase_order: false, bank_details_changed: false }
    expect: { decision: hold }
  - name: 500 exactly
    inputs: { approved_supplier: true, amount: 500, has_purchase_order: false, bank_details_changed: false }
    expect: { decision: pay }
  - name: a penny more
    inputs: { approved_supplier: true, amount: 500.01, has_purchase_order: false, bank_details_changed: false }
    expect: { decision: hold }
  - name: 10,000 with an order
    inputs: { approved_supplier: true, amount: 10000, has_purchase_order: true, bank_details_changed: false }
    expect: { decision: pay }
  - name: over 10,000 with an order
    inputs: { approved_supplier: true, amount: 10000.01, has_purchase_order: true, bank_details_changed: false }
    expect: { decision: hold }
  - name: small, with new bank details
    inputs: { approved_supplier: true, amount: 120, has_purchase_order: false, bank_details_changed: true }
    expect: { decision: hold }
  - name: unknown, with new bank details
    inputs: { approved_supplier: false, amount: 120, has_purchase_order: false, bank_details_changed: true }
    expect: { decision: reject }
