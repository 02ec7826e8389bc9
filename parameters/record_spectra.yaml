# The three packaged sets. For your own, point records at a file, a folder or a zip as you downloaded it:
#records: download.zip
#records: {path: motion.txt, units: g, dt: 0.01}
#processing: {detrend: linear, high_pass: 0.1 Hz}
study: record_spectra
spectra:
  - {name: ASCE 7-05 (illustrative site), code: asce7_05, ss: 1.5 g, s1: 0.6 g, site_class: C, tl: 8}
