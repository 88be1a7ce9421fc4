# A three-station line around the robotic cell of Vain, Randvee and Riismaa (IFAC 2005).
# The cell's operation times and its coarse 280 s are the paper's. The split of the 280 s into
# tasks, and the manual stations on either side, are made up. See docs/method.md.
format: 1
name: Robotic cell
unit: s
target: {cycle_time: 280}

tasks:
  - {id: unpack, name: Unpack blanks, time: 70}
  - {id: deburr, name: Deburr blanks, after: [unpack], time: 105}
  - {id: kit, name: Kit two blanks, after: [deburr], time: 60}

  - id: feed-1
    name: Feed blank 1
    after: [kit]
    time: 25
    operations: &feed
      - {name: load, machine: loader, time: 12}
      - {name: transport, machine: conveyor, time: 3}
      - {name: transfer, machine: mentor, time: 5}
  - id: finish-1
    name: Finish part 1
    after: [feed-1]
    time: 75
    operations: &finish
      - {name: measure, machine: serpent, time: 13}
      - {name: mill, machine: mill, time: 40}
      - {name: box, machine: serpent, time: 17}
  - {id: feed-2, name: Feed blank 2, after: [kit], time: 25, operations: *feed}
  - {id: finish-2, name: Finish part 2, after: [feed-2], time: 75, operations: *finish}
  - id: assemble
    name: Assemble the parts
    after: [finish-1, finish-2]
    time: 80
    operations:
      - {name: position part 1, machine: mentor, time: 20}
      - {name: position part 2, machine: mentor, time: 20}
      - {name: join, machine: assembler, time: 40}

  - {id: inspect, name: Inspect, after: [assemble], time: {min: 85, max: 105}}
  - {id: label, name: Label, after: [inspect], time: 45}
  - {id: pack, name: Pack, after: [label], time: 100}

stations:
  - {name: Kitting, tasks: [unpack, deburr, kit]}
  - name: Cell
    tasks: [feed-1, finish-1, feed-2, finish-2, assemble]
    machines: {loader: {}, conveyor: {}, mentor: {}, serpent: {}, mill: {}, assembler: {}}
    # One task at a time, as in the paper. With `concurrent` the cell takes 210 s.
    cell: {execution: sequential, planner: priority}
  - {name: Packing, tasks: [inspect, label, pack]}
