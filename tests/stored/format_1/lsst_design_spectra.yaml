# The case of Neill, Warner and Sebag (2012): a telescope on rock in Chile's zone 3, with a 30-year life.
# Those are the study's defaults, so they are not repeated here. To change one, add a line such as
#   zone: 2
#   damping: 2 %
#   exceedance_probability: 10 %
# `seislib show lsst_design_spectra` lists every parameter with its default, unit and limits.
study: lsst_design_spectra
project: Telescope on Cerro Pachón (example)

# These frequencies are made up to show the table; they are not the LSST's. The paper gives only the
# dampings: about 2 % for a bare telescope, and 5 % with dampers. Add horizontal_capacity: 2 g for a check.
components:
  - {name: Illustrative mount with dampers, frequency: 8 Hz, damping: 5 %}
  - {name: Illustrative mount without dampers, frequency: 8 Hz, damping: 2 %}
  - {name: Illustrative stiff instrument, frequency: 20 Hz, damping: 2 %}
  - {name: Illustrative enclosure, frequency: 2 Hz, damping: 3 %}

# Your own records and tabulated spectra, such as those of Dames & Moore or URS. Paths start at this file.
#records:
#  - {name: Station A, h1: a_ew.AT2, h2: a_ns.AT2, vertical: a_up.AT2}
#spectra:
#  - {name: Site study, file: site.csv, units: g, return_period: 475}
