tests:
  - name: a steady borrower is offered the lowest rate
    inputs:
      Applicant:
        &steady {
          Age: 41,
          Employment: employed,
          Years in work: 9,
          Monthly income: 4200,
          Monthly debts: 600,
          Credit score: 760,
        }
      Loan: { Amount: 10000, Months: 36 }
    expect: { outputs: { Outcome: offer, Annual rate: 0.069, Instalment: 311.4, Refusals: [] } }
  - name: a longer term costs more
    inputs: { Applicant: *steady, Loan: { Amount: 10000, Months: 60 } }
    expect: { outputs: { Annual rate: 0.079 } }
  - name: every reason for a refusal is given
    inputs:
      Applicant:
        { Age: 17, Employment: none, Years in work: 0, Monthly income: 300, Monthly debts: 0, Credit score: 500 }
      Loan: &small { Amount: 4000, Months: 12 }
    expect:
      {
        outputs: { Outcome: decline, Refusals: [under 18, credit score below 580, repayments too high for the income] },
      }
  - name: a poor score is declined at any income
    inputs:
      Applicant:
        { Age: 30, Employment: employed, Years in work: 4, Monthly income: 9000, Monthly debts: 0, Credit score: 579 }
      Loan: *small
    expect: { outputs: { Outcome: decline, Risk: high } }
  - name: a fair score allows less debt
    inputs:
      Applicant:
        { Age: 30, Employment: employed, Years in work: 1, Monthly income: 2000, Monthly debts: 450, Credit score: 580 }
      Loan: *small
    expect: { outputs: { Outcome: decline, Highest ratio: 0.38, Affordable: false } }
  - name: self-employment raises the risk
    inputs:
      Applicant:
        {
          Age: 30,
          Employment: self-employed,
          Years in work: 5,
          Monthly income: 5000,
          Monthly debts: 0,
          Credit score: 800,
        }
      Loan: *small
    expect: { outputs: { Outcome: offer, Risk: medium } }
  - name: a person looks at a high risk that can pay
    inputs:
      Applicant:
        { Age: 30, Employment: none, Years in work: 0, Monthly income: 5000, Monthly debts: 0, Credit score: 700 }
      Loan: *small
    expect: { outputs: { Outcome: refer } }
  - name: pricing needs only the risk and the loan
    service: Pricing
    inputs: { Risk: medium, Loan: *small }
    expect: { outputs: { Annual rate: 0.119 } }
