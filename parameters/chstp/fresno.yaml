# In the Central Valley, far from any fault, with a boring log in a table.
study: chstp_ground_motions
title: CHSTP ground motions at Fresno
notice: The place is the city's centre, and its boring log is illustrative. No site was investigated.
longitude: -119.75
latitude: 36.75
profile: fresno_log.csv
water_table: 70 ft
