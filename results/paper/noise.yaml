# Section IX-A of arXiv:1811.00110 finds that noise matters as little in its other examples as in
# Fig. 7. This covers the networks of Figs. 3 to 6, without and with the noise of Example 13.

scenario:
  channel: {path_loss_exponent: 4}
  antennas: 100
  users: {per_cell: 10}

sweep:
  layout: [{kind: hex, cells: 499}, {kind: ppp, cells: 500}]
  channel.shadowing_db: [0, 10, 14]
  users.kind: [fixed, poisson]
  power: [uniform, equal]
  link_budget: [null, {}]             # {} is the link budget of Example 13

run: {seed: 1, precision: 0.006}
