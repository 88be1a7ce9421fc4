# The hub motor of an electric bicycle. Each station has an operator, a robot and an oven, which
# can work side by side: phase 2 finds most stations quicker than their coarse load.
format: 1
name: Hub motor
unit: s
target: {stations: 3}

machines:
  robot: {}
  oven: {}
cell: {execution: concurrent, planner: best}

tasks:
  - id: magnets
    name: Bond the magnets
    operations:
      - {name: glue and place, machine: robot, time: 26}
      - {name: cure, machine: oven, time: 30}
  - {id: wires, name: Crimp the phase wires, time: {min: 26, max: 32}}
  - id: sensors
    name: Pot the Hall sensors
    after: [wires]
    operations:
      - {name: insert, machine: operator, time: 12}
      - {name: cure, machine: oven, time: 18}
  - id: bearings
    name: Fit the bearings
    operations:
      - {name: warm the shell, machine: oven, time: 14}
      - {name: insert, machine: robot, time: 12}
  - id: marry
    name: Join rotor and stator
    after: [magnets, sensors]
    operations:
      - {name: align, machine: operator, time: {min: 8, max: 12}}
      - {name: lower, machine: robot, time: 20}
  - {id: gears, name: Grease the planet gears, after: [bearings], time: 34}
  - id: close
    name: Close the shell
    after: [marry, gears]
    operations:
      - {name: place the seal, machine: operator, time: 9}
      - {name: drive six screws, machine: robot, time: 24}
  - {id: spin, name: Spin test, after: [close], time: 38}
  - {id: pack, name: Label and pack, after: [spin], time: 27}

line: {buffer: 1}
