# Which pilot reuse factor carries the most traffic?
# Sparser reuse lessens contamination, but its pilots take more of each fading block.
# See "Net SE per cell" in metrics_vs_pilots.factor.png.

scenario:
  layout: {kind: hex, cells: 499}
  channel: {shadowing_db: 10}
  antennas: 100
  users: {kind: fixed, per_cell: 10}
  pilots: {kind: reuse}

sweep:
  coherence_symbols: [200, 1000, 5000]    # a fast car, a slow one, a pedestrian
  pilots.factor: [1, 3, 4, 7, 9, 12]

run: {precision: 0.005}
