# Fig. 10 (Example 15) of arXiv:1811.00110: pilot contamination in a Poisson network.
# Run it with `mmsim run fig10.yaml`. For the paper's precision, add --set run.precision=0.0007.

scenario:
  layout: {kind: ppp, cells: 500}
  channel: {path_loss_exponent: 4, shadowing_db: 10}
  antennas: 100
  users: {kind: fixed, per_cell: 10}
  power: uniform

sweep:
  pilots:
    - {kind: orthogonal}                        # no contamination
    - {kind: random, factor: 7, trials: 500}    # the best of 500 random allocations

run: {seed: 1, precision: 0.002}
