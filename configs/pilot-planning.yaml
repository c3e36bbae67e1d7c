# What is pilot planning worth on an irregular network?
# A sweep can list whole mappings.

scenario:
  layout: {kind: ppp, cells: 500}
  channel: {shadowing_db: 10}
  users: {kind: fixed, per_cell: 10}

sweep:
  pilots:
    - {kind: random, factor: 7}
    - {kind: random, factor: 7, trials: 500}    # the paper's Example 15
    - {kind: planned, factor: 7}
    - {kind: orthogonal}

run: {precision: 0.01}
