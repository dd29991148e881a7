tests:
  - name: two years exactly
    inputs: { years_served: 2, full_time: true, teaching_post: false, approved: true, final_warning: false }
    expect: { decision: granted, outputs: { days: 10 } }
  - name: a part-time teacher
    inputs: { years_served: 4, full_time: false, teaching_post: true, approved: true, final_warning: false }
    expect: { decision: granted, outputs: { days: 6 } }
  - name: a teacher who is not approved
    inputs: { years_served: 4, full_time: true, teaching_post: true, approved: false, final_warning: false }
    expect: { decision: declined, outputs: { days: 0 } }
  - name: part time, not teaching
    inputs: { years_served: 4, full_time: false, teaching_post: false, approved: true, final_warning: false }
    expect: { decision: declined, outputs: { days: 0 } }
  - name: ten years exactly
    inputs: { years_served: 10, full_time: true, teaching_post: false, approved: true, final_warning: false }
    expect: { decision: granted, outputs: { days: 10 } }
  - name: eleven years, part time
    inputs: { years_served: 11, full_time: false, teaching_post: true, approved: true, final_warning: false }
    expect: { decision: granted, outputs: { days: 8 } }
  - name: a final warning
    inputs: { years_served: 12, full_time: true, teaching_post: false, approved: true, final_warning: true }
    expect: { decision: declined, outputs: { days: 0 } }
