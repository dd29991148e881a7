description: Who may have a study bursary from an invented college
inputs:
  student.age: { type: integer, domain: "[0..120]", changeable: up, question: How old is the student? }
  student.full_time: { type: boolean, question: Is the course full time? }
  student.in_care: { type: boolean, changeable: false, question: Has the student been in care?, cost: 4 }
  household.income: { type: number, domain: ">= 0", question: What is the household's yearly income?, cost: 3 }
values:
  eligibility:
    criteria:
      - id: age
        title: Aged 16 to 24
        source: Section 1
        rule: student.age in [16..24]
        reason: The bursary is for ages 16 to 24, and you are {student.age}
      - id: course
        title: On a full-time course
        source: Section 2
        rule: student.full_time
        reason: The bursary is for full-time courses only
      - id: low_income
        group: need
        title: Low income
        source: Section 3(a)
        rule: household.income <= 25000
        reason: Your household income of {household.income} is over the limit of 25000
      - id: care_leaver
        group: need
        title: Has been in care
        source: Section 3(b)
        rule: student.in_care
        reason: The income limit is waived only for students who have been in care
decision: eligibility
tests:
  - name: low income is need enough
    inputs: { student.age: 19, student.full_time: true, household.income: 25000 }
    expect: { decision: eligible }
  - name: so is having been in care
    inputs: { student.age: 24, student.full_time: true, household.income: 60000, student.in_care: true }
    expect: { decision: eligible }
  - name: age alone can rule it out
    inputs: { student.age: 25 }
    expect: { decision: not_eligible, complete: true, reason: "The bursary is for ages 16 to 24, and you are 25" }
