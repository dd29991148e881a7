tests:
  - name: a low income
    inputs:
      {
        months_resident: 30,
        left_forces: false,
        fled_abuse: false,
        income: 18000,
        children: 0,
        savings: 2000,
        age: 40,
        pension_credit: false,
        had_grant: false,
        boiler_condemned: false,
        in_care_home: false,
      }
    expect: { decision: eligible }
  - name: a high income
    inputs:
      {
        months_resident: 30,
        left_forces: false,
        fled_abuse: false,
        income: 40000,
        children: 0,
        savings: 2000,
        age: 40,
        pension_credit: false,
        had_grant: false,
        boiler_condemned: false,
        in_care_home: false,
      }
    expect: { decision: not_eligible }
  - name: new to the borough
    inputs:
      {
        months_resident: 3,
        left_forces: false,
        fled_abuse: false,
        income: 18000,
        children: 0,
        savings: 2000,
        age: 40,
        pension_credit: false,
        had_grant: false,
        boiler_condemned: false,
        in_care_home: false,
      }
    expect: { decision: not_eligible }
