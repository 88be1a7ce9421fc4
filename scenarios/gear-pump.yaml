# A hydraulic gear pump. The coarse times forget the tool changes of the press and the
# nutrunner, so phase 2 finds the first line too slow, and the loop corrects it.
format: 1
name: Gear pump
unit: s
target: {demand: 360, available_time: 7.5 h}

machines:
  press:
    initial_mode: bush
    changeovers:
      - {from: bush, to: seal, time: 9}
      - {from: seal, to: bush, time: 9}
  nutrunner:
    changeovers:
      - {from: M8, to: M12, time: 5}
      - {from: M12, to: M8, time: 5}
  test-bench: {}
cell: {execution: sequential, planner: priority}

tasks:
  - {id: wash, name: Wash the housing, time: {min: 20, max: 24}}
  - id: bushes
    name: Press in the bushes
    after: [wash]
    operations:
      - {name: place, machine: operator, time: 8}
      - {name: press, machine: press, mode: bush, time: 14}
  - id: seal
    name: Press the shaft seal into the flange
    operations:
      - {name: place, machine: operator, time: 6}
      - {name: press, machine: press, mode: seal, time: 11}
  - {id: gears, name: Oil and fit the gears, after: [bushes], time: {min: 24, max: 30}}
  - {id: plates, name: Fit the wear plates, after: [gears], time: 16}
  - id: flange
    name: Bolt on the flange
    after: [plates, seal]
    operations:
      - {name: place, machine: operator, time: {min: 9, max: 11}}
      - {name: tighten, machine: nutrunner, mode: M12, time: 18}
  - id: cover
    name: Bolt on the cover
    after: [plates]
    operations:
      - {name: place, machine: operator, time: 7}
      - {name: tighten, machine: nutrunner, mode: M8, time: 15}
  - id: test
    name: Test under pressure
    after: [flange, cover]
    operations:
      - {name: connect, machine: operator, time: 10}
      - {name: run, machine: test-bench, time: {min: 30, max: 34}}
  - {id: plugs, name: Drain and plug, after: [test], time: 14}
  - {id: plate, name: Rivet the type plate, after: [cover], time: 12}
  - {id: pack, name: Pack, after: [plugs, plate], time: {min: 16, max: 20}}

line:
  buffer: 2
  failures: {mtbf: 3 h, mttr: 4 min}
