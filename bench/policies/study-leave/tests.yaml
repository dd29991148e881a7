tests:
  - name: full time and approved
    inputs: { years_served: 4, full_time: true, teaching_post: false, approved: true, final_warning: false }
    expect: { decision: granted, outputs: { days: 10 } }
  - name: too new
    inputs: { years_served: 1, full_time: true, teaching_post: false, approved: true, final_warning: false }
    expect: { decision: declined, outputs: { days: 0 } }
  - name: full time, not approved
    inputs: { years_served: 4, full_time: true, teaching_post: false, approved: false, final_warning: false }
    expect: { decision: declined }
