# Does shadowing bring a hexagonal network close to the theory?
# This is Fig. 3 of the paper. For the paper's own precision, add --set run.precision=0.0007.

scenario:
  layout: {kind: hex, cells: 499}
  channel: {path_loss_exponent: 4}
  antennas: 100
  users: {kind: fixed, per_cell: 10}

sweep:
  power: [uniform, equal]             # the two rules share their drops
  channel.shadowing_db: [0, 10, 14]

run: {seed: 1, snapshots: 100000}
