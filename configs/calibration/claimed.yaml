# What toy_simulator.py claims to model. docs/calibration.md finds its bug.
scenario:
  layout: {kind: hex, cells: 127}
  channel: {path_loss_exponent: 3.8, shadowing_db: 8}
