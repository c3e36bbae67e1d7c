# Fig. 6 (Example 12) of arXiv:1811.00110: a Poisson network with Poisson users.
# Run it with `mmsim run fig6.yaml`. For the paper's precision, add --set run.precision=0.0007.

scenario:
  layout: {kind: ppp, cells: 500}
  channel: {path_loss_exponent: 4}
  antennas: 100
  users: {kind: poisson, per_cell: 10}

sweep:
  power: [uniform, equal]
  channel.shadowing_db: [0, 10]

run: {seed: 1, precision: 0.002}
