# Does shadowing make a real deployment look Poisson?
# town.csv is synthetic: a dense centre, a suburb and a road, with two operators who share
# some masts. Put your own list in its place. See map.png and sites.csv.

scenario:
  layout:
    kind: sites
    file: town.csv                    # relative to this file
    filter: {column: operator, value: North}
  users: {kind: fixed, per_cell: 10}
  link_budget: {}

sweep:
  channel.shadowing_db: [0, 6, 12]

run: {precision: 0.002}
