study: base_isolation_check
building:
  base_mass: 250 t
  floor_masses: [220 t, 220 t, 180 t]
  storey_stiffnesses: 400 MN/m
  storey_heights: [4 m, 3.2 m, 3.2 m]
plan: [30 m, 20 m]
isolator: {type: bouc_wen, period: 2.5 s, strength_ratio: 6 %, yield_displacement: 15 mm}
lower_bound: {strength: 0.85, stiffness: 0.9}
upper_bound: {strength: 1.3, stiffness: 1.1}
spectrum: {code: nch2745, zone: 3, soil: II}
displacement_capacity: 600 mm
moat: 650 mm
floor_acceleration_limit: 0.4 g
