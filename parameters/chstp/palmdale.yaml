# Beside the San Andreas fault. The USGS 2008 model (27 MB) is downloaded on first use, or found in SEISLIB_DATA.
study: chstp_ground_motions
title: CHSTP ground motions at Palmdale
notice: The place is the town's centre, and its Vs30 is illustrative. No site was investigated.
longitude: -118.12
latitude: 34.58
vs30: 1250 ft/s
outcrop: true
