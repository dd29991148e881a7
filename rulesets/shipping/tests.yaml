tests:
  - {
      name: a small parcel at home,
      inputs: { zone: home, kilos: 1.9, express: false },
      expect: { outputs: { price: 3.9 } },
    }
  - {
      name: express at home,
      inputs: { zone: home, kilos: 2, express: true },
      expect: { outputs: { carrier: courier } },
    }
  - { name: no hurry at home, inputs: { zone: home, kilos: 20, express: false }, expect: { outputs: { price: 7.5 } } }
  - {
      name: a small parcel to Europe,
      inputs: { zone: europe, kilos: 1, express: false },
      expect: { outputs: { price: 9.9 } },
    }
  - {
      name: a large parcel to Europe,
      inputs: { zone: europe, kilos: 5, express: false },
      expect: { outputs: { price: 24 } },
    }
  - { name: anywhere else, inputs: { zone: asia, kilos: 5, express: false }, expect: { outputs: { price: 49 } } }
  - {
      name: too heavy for a price,
      inputs: { zone: home, kilos: 21, express: false },
      expect: { outputs: { price: null } },
    }
