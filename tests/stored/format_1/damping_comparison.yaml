# Section 8 of Neill, Warner and Sebag (2012): a bare telescope, stiff and lightly damped.
# That is the study's default, so it is not repeated here. For an isolated building you might add
#   damping: 20 %
#   period_band: [2, 4]
#   damping_rule: nch2745
# `seislib show damping_comparison` lists every parameter with its default, unit and limits.
study: damping_comparison
project: Telescope on Cerro Pachón (example)

# Your own records, beside the packaged ones. Paths start at this file.
#records:
#  - {name: Station A, h1: a_ew.AT2, h2: a_ns.AT2, magnitude: 7.1, distance: 25 km}
