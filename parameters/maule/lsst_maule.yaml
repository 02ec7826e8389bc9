# The design spectra against the Maule 2010 rock records themselves, which are downloaded on first use.
study: lsst_design_spectra
title: LSST design spectra against Maule 2010 on rock
records: maule2010
chilean_records: false  # the shipped table holds the same four stations
