# From how many antennas does zero-forcing beat conjugate beamforming?
# All 14 points act on the same drops, so their differences are sharper than their error bars.

scenario:
  layout: {kind: hex, cells: 499, isd_m: 500}
  channel: {shadowing_db: 8}
  users: {kind: fixed, per_cell: 10}
  pilots: {kind: reuse, factor: 7}
  link_budget: {}                     # noise, with the paper's powers

sweep:
  precoder: [conjugate, zf]
  antennas: [12, 16, 24, 32, 64, 128, 256]

run: {precision: 0.003}
