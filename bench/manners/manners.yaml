description: Seats guests so that neighbours differ in sex and share a hobby, by depth-first search
templates:
  - name: guest
    slots: [{ name: name, type: integer }, { name: sex, type: symbol }, { name: hobby, type: symbol }]
  - name: seating
    description: One more guest, placed after the seating that is its parent
    slots:
      - { name: id, type: integer }
      - { name: parent, type: integer }
      - { name: seat, type: integer }
      - { name: name, type: integer }
      - { name: copied, type: symbol }
  - name: path
    slots: [{ name: id, type: integer }, { name: name, type: integer }, { name: seat, type: integer }]
  - name: chosen
    slots: [{ name: id, type: integer }, { name: name, type: integer }, { name: hobby, type: symbol }]
  - { name: phase, slots: [{ name: is, type: symbol }] }
  - { name: counter, slots: [{ name: next, type: integer }] }
  - { name: room, slots: [{ name: seats, type: integer }] }
module: manners
rules:
  - name: first-seat
    when:
      - { template: phase, alias: p, where: p.is = "start" }
      - { template: guest, alias: g }
    then:
      assert:
        - { template: seating, set: { id: 1, parent: 0, seat: 1, name: g.name, copied: '"yes"' } }
        - { template: path, set: { id: 1, name: g.name, seat: 1 } }
        - { template: counter, set: { next: 2 } }
      modify: [{ fact: p, set: { is: '"choose"' } }]
  - name: next-seat
    when:
      - { template: phase, alias: p, where: p.is = "choose" }
      - { template: seating, alias: s, where: s.copied = "yes" }
      - { template: guest, alias: a, where: a.name = s.name }
      - { template: guest, alias: b, where: b.hobby = a.hobby and b.sex != a.sex }
      - { template: counter, alias: c }
      - not: { template: path, alias: t, where: t.id = s.id and t.name = b.name }
      - not: { template: chosen, alias: x, where: x.id = s.id and x.name = b.name and x.hobby = a.hobby }
    then:
      assert:
        - { template: seating, set: { id: c.next, parent: s.id, seat: s.seat + 1, name: b.name, copied: '"no"' } }
        - { template: path, set: { id: c.next, name: b.name, seat: s.seat + 1 } }
        - { template: chosen, set: { id: s.id, name: b.name, hobby: a.hobby } }
      modify: [{ fact: p, set: { is: '"copy"' } }, { fact: c, set: { next: c.next + 1 } }]
  - name: copy-path
    salience: 1
    when:
      - { template: phase, alias: p, where: p.is = "copy" }
      - { template: seating, alias: s, where: s.copied = "no" }
      - { template: path, alias: t, where: t.id = s.parent }
      - not: { template: path, alias: u, where: u.id = s.id and u.name = t.name }
    then:
      assert: [{ template: path, set: { id: s.id, name: t.name, seat: t.seat } }]
  - name: path-copied
    when:
      - { template: phase, alias: p, where: p.is = "copy" }
      - { template: seating, alias: s, where: s.copied = "no" }
    then:
      modify: [{ fact: s, set: { copied: '"yes"' } }, { fact: p, set: { is: '"check"' } }]
  - name: all-seated
    salience: 1
    when:
      - { template: phase, alias: p, where: p.is = "check" }
      - { template: room, alias: r }
      - { template: seating, alias: s, where: s.seat = r.seats }
    then: { action: allow, reason: "{s.id}", halt: true }
  - name: go-on
    when: [{ template: phase, alias: p, where: p.is = "check" }]
    then:
      modify: [{ fact: p, set: { is: '"choose"' } }]
