# The three packaged sets, matched to a code spectrum. Name a catalogue to choose from more:
# fema_p695, a folder downloaded from PEER, or a CSV that lists your own files.
study: spectrum_matching
notice: The site and the structure of this case are illustrative.
spectrum: {code: asce7_05, ss: 1.5 g, s1: 0.6 g, site_class: C, tl: 8}
structure_period: 1.2 s
rotation: principal
magnitudes: [6.5, 7.5]
distances: [0 km, 20 km]
