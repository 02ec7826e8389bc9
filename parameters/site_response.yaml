# Sand and clay on rock, under the three packaged sets. A log may also be a table: profile: log.csv
study: site_response
notice: The ground and the target of this case are illustrative. No site was investigated.
layers:
  - {thickness: 4 m, soil: sand, vs: 170 m/s, unit_weight: 18 kN/m3, friction_angle: 34}
  - {thickness: 12 m, soil: clay, vs: 180 m/s, unit_weight: 17.5 kN/m3, plasticity_index: 35, su: 70 kPa}
  - {thickness: 16 m, soil: sand, vs: 340 m/s, unit_weight: 20 kN/m3, friction_angle: 38}
halfspace: {vs: 760 m/s, unit_weight: 22 kN/m3}
water_table: 3 m
spectrum: {code: asce7_05, ss: 0.75 g, s1: 0.3 g, site_class: B, tl: 8}
depths: [8 m]
