# An alignment, divided into sub-regions. Without `spacing`, only the file's own points would be analysed.
study: chstp_ground_motions
title: CHSTP ground motions from Palmdale to Fresno
notice: The line runs straight between towns and is not the railway's. Its Vs30 values are illustrative.
alignment: palmdale_to_fresno.csv
spacing: 8 mi
