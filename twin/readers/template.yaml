# A line to start from. Change it, then:   twin run THIS_FILE
# Only `format` and `tasks` are required. A line that begins with # is a comment.
format: 1
name: Desk lamp line
unit: s # of bare times: s, min, h or tmu. Any time may carry its own, as in 7.5 h

target: {cycle_time: 60} # or {stations: 3}, or {demand: 450, available_time: 7.5 h}

# With several products, a task may have `times: {Small: 20, Large: 26}` in place of `time`.
# products: {Small: 300, Large: 150}

# Every station has these machines, and one operator.
machines:
  driver: {count: 1}

# `after` lists the tasks that must end first. A table's path may stand here: tasks: tasks.xlsx
tasks:
  - {id: base, name: Place base, time: 14, category: VA}
  - {id: arm, name: Fit arm, time: {min: 22, max: 26}, after: [base], category: VA}
  - id: screws
    name: Drive screws
    after: [arm]
    category: VA
    operations: # they run in order, each on its machine
      - {machine: operator, time: 4}
      - {machine: driver, time: 12}
  - {id: cable, name: Thread cable, time: 25, after: [base], category: VA}
  - {id: shade, name: Fit shade, time: 18, after: [screws, cable], category: VA}
  - {id: test, name: Test light, time: 12, after: [shade], category: NVA}

# Where tasks may go. Also: {apart: [a, b]} and {task: a, stations: [1, 2]}
rules:
  - {together: [arm, screws]}

# Your own proposal, if you have one. `twin validate` judges it, and `twin run` compares with it.
stations:
  - {name: S1, tasks: [base, arm, screws]}
  - {name: S2, tasks: [cable, shade, test]}

# For every station. Also: failures: {mtbf: 4 h, mttr: 5 min}, scrap: 0.01, max_copies: 2
line: {buffer: 1}
