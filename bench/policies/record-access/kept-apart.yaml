tests:
  - name: a nurse reads
    facts:
      [
        {
          template: request,
          data:
            {
              role: nurse,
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
  - name: a doctor amends
    facts:
      [
        {
          template: request,
          data:
            {
              role: doctor,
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
    expect: { decision: allow }
  - name: another ward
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
              emergency: false,
              hour: 10,
              sealed: false,
              suspended: false,
            },
        },
      ]
    expect: { decision: deny }
  - name: an emergency on their own ward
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
              emergency: true,
              hour: 10,
              sealed: false,
              suspended: false,
            },
        },
      ]
    expect: { decision: allow }
  - name: amending in an emergency
    facts:
      [
        {
          template: request,
          data:
            {
              role: doctor,
              action: amend,
              staff_ward: A,
              patient_ward: B,
              emergency: true,
              hour: 10,
              sealed: false,
              suspended: false,
            },
        },
      ]
    expect: { decision: deny }
  - name: a nurse in an emergency
    facts:
      [
        {
          template: request,
          data:
            {
              role: nurse,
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
    expect: { decision: deny }
  - name: a clerk at 17
    facts:
      [
        {
          template: request,
          data:
            {
              role: clerk,
              action: read,
              staff_ward: A,
              patient_ward: B,
              emergency: false,
              hour: 17,
              sealed: false,
              suspended: false,
            },
        },
      ]
    expect: { decision: allow }
  - name: a clerk at 18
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
              hour: 18,
              sealed: false,
              suspended: false,
            },
        },
      ]
    expect: { decision: deny }
  - name: a clerk at 7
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
              hour: 7,
              sealed: false,
              suspended: false,
            },
        },
      ]
    expect: { decision: deny }
  - name: a nurse and a sealed record
    facts:
      [
        {
          template: request,
          data:
            {
              role: nurse,
              action: read,
              staff_ward: A,
              patient_ward: A,
              emergency: false,
              hour: 10,
              sealed: true,
              suspended: false,
            },
        },
      ]
    expect: { decision: deny }
  - name: a doctor and a sealed record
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
              sealed: true,
              suspended: false,
            },
        },
      ]
    expect: { decision: allow }
  - name: suspended, in an emergency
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
              suspended: true,
            },
        },
      ]
    expect: { decision: deny }
