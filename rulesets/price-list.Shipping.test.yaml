tests:
  - name: 5 kg, local
    inputs: { weight: 5, zone: local }
    expect: { outputs: { Price: 6.5 } }
  - name: 5 kg, national
    inputs: { weight: 5, zone: national }
    expect: { outputs: { Price: 9.9 } }
  - name: 5 kg, international
    inputs: { weight: 5, zone: international }
    expect: { outputs: { Price: 24 } }
  - name: 5.5 kg, local
    inputs: { weight: 5.5, zone: local }
    expect: { outputs: { Price: 14 } }
  - name: 5.5 kg, national
    inputs: { weight: 5.5, zone: national }
    expect: { outputs: { Price: 22.5 } }
  - name: 5.5 kg, international
    inputs: { weight: 5.5, zone: international }
    expect: { outputs: { Price: 68 } }
  - name: 100 kg, local
    inputs: { weight: 100, zone: local }
    expect: { outputs: { Price: 39 } }
  - name: 100 kg, national
    inputs: { weight: 100, zone: national }
    expect: { outputs: { Price: 65 } }
  - name: 100 kg, international
    inputs: { weight: 100, zone: international }
    expect: { outputs: { Price: 210 } }
  - name: 101 kg, local
    inputs: { weight: 101, zone: local }
    expect: { outputs: { Price: 95 } }
  - name: 101 kg, national
    inputs: { weight: 101, zone: national }
    expect: { outputs: { Price: 160 } }
  - name: 101 kg, international
    inputs: { weight: 101, zone: international }
    expect: { outputs: { Price: 540 } }
