tests:
  - name: eight metres
    inputs: { length: 8, nights: 1, multihull: false, member: false, shore_power: false, lifeboat: false }
    expect: { outputs: { total: 19.2 } }
  - name: just over eight
    inputs: { length: 8.01, nights: 1, multihull: false, member: false, shore_power: false, lifeboat: false }
    expect: { outputs: { total: 27.9 } }
  - name: fifteen metres
    inputs: { length: 15, nights: 1, multihull: false, member: false, shore_power: false, lifeboat: false }
    expect: { outputs: { total: 46.5 } }
  - name: just over fifteen
    inputs: { length: 15.2, nights: 1, multihull: false, member: false, shore_power: false, lifeboat: false }
    expect: { outputs: { total: 68 } }
  - name: the least charge
    inputs: { length: 5, nights: 2, multihull: false, member: false, shore_power: false, lifeboat: false }
    expect: { outputs: { total: 30 } }
  - name: a small multihull
    inputs: { length: 5, nights: 1, multihull: true, member: false, shore_power: false, lifeboat: false }
    expect: { outputs: { total: 22.5 } }
  - name: six nights
    inputs: { length: 10, nights: 6, multihull: false, member: false, shore_power: false, lifeboat: false }
    expect: { outputs: { total: 186 } }
  - name: seven nights
    inputs: { length: 10, nights: 7, multihull: false, member: false, shore_power: false, lifeboat: false }
    expect: { outputs: { total: 186 } }
  - name: fifteen nights with power
    inputs: { length: 10, nights: 15, multihull: false, member: false, shore_power: true, lifeboat: false }
    expect: { outputs: { total: 470.5 } }
  - name: a member, to the half penny
    inputs: { length: 10, nights: 1, multihull: false, member: true, shore_power: false, lifeboat: false }
    expect: { outputs: { total: 27.13 } }
  - name: a member with power
    inputs: { length: 10, nights: 2, multihull: false, member: true, shore_power: true, lifeboat: false }
    expect: { outputs: { total: 63.25 } }
  - name: a lifeboat with power
    inputs: { length: 10, nights: 1, multihull: false, member: false, shore_power: true, lifeboat: true }
    expect: { outputs: { total: 0 } }
