# Fig. 9 (Example 14) of arXiv:1811.00110: pilot contamination in a hexagonal network.
# Run it with `mmsim run fig9.yaml`. For the paper's precision, add --set run.precision=0.0007.

scenario:
  layout: {kind: hex, cells: 499}
  channel: {path_loss_exponent: 4, shadowing_db: 10}
  antennas: 100
  users: {kind: fixed, per_cell: 10}

sweep:
  power: [uniform, equal]
  pilots:
    - {kind: orthogonal}              # no contamination
    - {kind: reuse, factor: 7}
    - {kind: reuse, factor: 4}

run: {seed: 1, precision: 0.002}
