# A damping that the shipped table lacks, on the Maule 2010 rock records themselves. They are downloaded on first use.
study: damping_comparison
title: Damping adjustments on Maule 2010 rock records
damping: 1.5 %
records: maule2010
chilean_records: false  # the shipped table holds the same four stations
crustal_records: false
