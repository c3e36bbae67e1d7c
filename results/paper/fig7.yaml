# Fig. 7 (Example 13) of arXiv:1811.00110: the network of Fig. 6, without and with noise.
# Run it with `mmsim run fig7.yaml`. For the paper's precision, add --set run.precision=0.0007.

scenario:
  layout: {kind: ppp, cells: 500, density_per_km2: 1}
  channel: {path_loss_exponent: 4, shadowing_db: 10}
  antennas: 100
  users: {kind: poisson, per_cell: 10}

sweep:
  power: [uniform, equal]
  link_budget:
    - null                            # no noise
    - tx_power_dbm: 47.8
      pilot_power_dbm: 27.8
      bandwidth_hz: 20e6
      noise_psd_dbm_hz: -174
      user_noise_figure_db: 7
      bs_noise_figure_db: 3
      antenna_gain_db: 6
      path_gain_1km_db: -128

run: {seed: 1, precision: 0.002}
