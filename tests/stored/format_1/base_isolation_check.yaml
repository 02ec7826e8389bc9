# The six-storey building of Leblouba and Zerzour (2010) on its lead-rubber bearings, under the packaged records.
# Those are the study's defaults. `seislib new base_isolation_check` writes a case with every parameter, for
# your own building, isolator, spectrum and records.
study: base_isolation_check
project: Six-storey building of Leblouba and Zerzour (example)

# The paper gives none of what follows.
notice: The plan, the bounds and the limits of this case are illustrative.
plan: [18 m, 12 m]
lower_bound: {strength: 0.85, stiffness: 0.9}
upper_bound: {strength: 1.3, stiffness: 1.1}
displacement_capacity: 750 mm
moat: 800 mm
floor_acceleration_limit: 0.5 g
