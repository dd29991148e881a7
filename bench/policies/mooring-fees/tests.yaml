tests:
  - name: one night
    inputs: { length: 10, nights: 1, multihull: false, member: false, shore_power: false, lifeboat: false }
    expect: { outputs: { total: 31 } }
  - name: two nights with power
    inputs: { length: 10, nights: 2, multihull: false, member: false, shore_power: true, lifeboat: false }
    expect: { outputs: { total: 71 } }
