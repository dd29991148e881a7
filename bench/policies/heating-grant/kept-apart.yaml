tests:
  - name: twelve months exactly
    inputs:
      {
        months_resident: 12,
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
  - name: eleven months
    inputs:
      {
        months_resident: 11,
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
  - name: a veteran who has just come
    inputs:
      {
        months_resident: 0,
        left_forces: true,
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
  - name: fled abuse but earns too much
    inputs:
      {
        months_resident: 1,
        left_forces: false,
        fled_abuse: true,
        income: 30000,
        children: 0,
        savings: 2000,
        age: 40,
        pension_credit: false,
        had_grant: false,
        boiler_condemned: false,
        in_care_home: false,
      }
    expect: { decision: not_eligible }
  - name: income at the limit
    inputs:
      {
        months_resident: 30,
        left_forces: false,
        fled_abuse: false,
        income: 24000,
        children: 0,
        savings: 2000,
        age: 40,
        pension_credit: false,
        had_grant: false,
        boiler_condemned: false,
        in_care_home: false,
      }
    expect: { decision: not_eligible }
  - name: two children raise the limit
    inputs:
      {
        months_resident: 30,
        left_forces: false,
        fled_abuse: false,
        income: 28999.99,
        children: 2,
        savings: 2000,
        age: 40,
        pension_credit: false,
        had_grant: false,
        boiler_condemned: false,
        in_care_home: false,
      }
    expect: { decision: eligible }
  - name: a fourth child does not
    inputs:
      {
        months_resident: 30,
        left_forces: false,
        fled_abuse: false,
        income: 31500,
        children: 4,
        savings: 2000,
        age: 40,
        pension_credit: false,
        had_grant: false,
        boiler_condemned: false,
        in_care_home: false,
      }
    expect: { decision: not_eligible }
  - name: savings at the limit
    inputs:
      {
        months_resident: 30,
        left_forces: false,
        fled_abuse: false,
        income: 18000,
        children: 0,
        savings: 16000,
        age: 40,
        pension_credit: false,
        had_grant: false,
        boiler_condemned: false,
        in_care_home: false,
      }
    expect: { decision: eligible }
  - name: the disregard at 66
    inputs:
      {
        months_resident: 30,
        left_forces: false,
        fled_abuse: false,
        income: 18000,
        children: 0,
        savings: 26000,
        age: 66,
        pension_credit: false,
        had_grant: false,
        boiler_condemned: false,
        in_care_home: false,
      }
    expect: { decision: eligible }
  - name: no disregard at 65
    inputs:
      {
        months_resident: 30,
        left_forces: false,
        fled_abuse: false,
        income: 18000,
        children: 0,
        savings: 16001,
        age: 65,
        pension_credit: false,
        had_grant: false,
        boiler_condemned: false,
        in_care_home: false,
      }
    expect: { decision: not_eligible }
  - name: Pension Credit covers income and savings
    inputs:
      {
        months_resident: 30,
        left_forces: false,
        fled_abuse: false,
        income: 50000,
        children: 0,
        savings: 90000,
        age: 70,
        pension_credit: true,
        had_grant: false,
        boiler_condemned: false,
        in_care_home: false,
      }
    expect: { decision: eligible }
  - name: but not residence
    inputs:
      {
        months_resident: 5,
        left_forces: false,
        fled_abuse: false,
        income: 18000,
        children: 0,
        savings: 2000,
        age: 70,
        pension_credit: true,
        had_grant: false,
        boiler_condemned: false,
        in_care_home: false,
      }
    expect: { decision: not_eligible }
  - name: a second grant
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
        had_grant: true,
        boiler_condemned: false,
        in_care_home: false,
      }
    expect: { decision: not_eligible }
  - name: a second grant for a condemned boiler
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
        had_grant: true,
        boiler_condemned: true,
        in_care_home: false,
      }
    expect: { decision: eligible }
  - name: a care home
    inputs:
      {
        months_resident: 30,
        left_forces: false,
        fled_abuse: false,
        income: 18000,
        children: 0,
        savings: 2000,
        age: 80,
        pension_credit: true,
        had_grant: false,
        boiler_condemned: false,
        in_care_home: true,
      }
    expect: { decision: not_eligible }
