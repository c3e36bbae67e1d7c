# Fig. 4 (Example 10) of arXiv:1811.00110: a hexagonal network with Poisson users.
# Run it with `mmsim run fig4.yaml`. For the paper's precision, add --set run.precision=0.0007.

scenario:
  layout: {kind: hex, cells: 499}
  channel: {path_loss_exponent: 4}
  antennas: 100
  users: {kind: poisson, per_cell: 10}

sweep:
  power: [uniform, equal]
  channel.shadowing_db: [0, 10, 14]

run: {seed: 1, precision: 0.002}
