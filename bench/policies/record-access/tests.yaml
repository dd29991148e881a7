tests:
  - name: a doctor reads
    facts:
      [
        {
          template: request,
          data:
            {
              role: doctor,
              action: read,
              staff_ward: A,
              patient_ward: A,
              emergency: false,
              hour: 10,
              sealed: false,
              suspended: false,
            },
        },
      ]
    expect: { decision: allow }
  - name: a nurse amends
    facts:
      [
        {
          template: request,
          data:
            {
              role: nurse,
              action: amend,
              staff_ward: A,
              patient_ward: A,
              emergency: false,
              hour: 10,
              sealed: false,
              suspended: false,
            },
        },
      ]
    expect: { decision: deny }
  - name: an emergency
    facts:
      [
        {
          template: request,
          data:
            {
              role: doctor,
              action: read,
              staff_ward: A,
              patient_ward: B,
              emergency: true,
              hour: 10,
              sealed: false,
              suspended: false,
            },
        },
      ]
    expect: { decision: escalate }
  - name: a clerk by day
    facts:
      [
        {
          template: request,
          data:
            {
              role: clerk,
              action: read,
              staff_ward: A,
              patient_ward: A,
              emergency: false,
              hour: 10,
              sealed: false,
              suspended: false,
            },
        },
      ]
    expect: { decision: allow }
