# How far apart can the sites stand before noise matters?
# The link budget is that of the paper's Example 13, written out.

scenario:
  layout: {kind: hex, cells: 499}
  channel: {shadowing_db: 10}
  users: {kind: poisson, per_cell: 10}
  link_budget:
    tx_power_dbm: 47.8
    pilot_power_dbm: 27.8
    bandwidth_hz: 20e6
    user_noise_figure_db: 7
    bs_noise_figure_db: 3
    antenna_gain_db: 6
    path_gain_1km_db: -128

sweep:
  layout.isd_m: [250, 500, 1000, 2000, 4000]

run: {snapshots: 100000}
