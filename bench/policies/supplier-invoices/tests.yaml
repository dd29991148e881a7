tests:
  - name: a small invoice
    inputs: { approved_supplier: true, amount: 120, has_purchase_order: false, bank_details_changed: false }
    expect: { decision: pay }
  - name: an unknown supplier
    inputs: { approved_supplier: false, amount: 120, has_purchase_order: false, bank_details_changed: false }
    expect: { decision: reject }
  - name: no purchase order
    inputs: { approved_supplier: true, amount: 2000, has_purchase_order: false, bank_details_changed: false }
    expect: { decision: hold }
