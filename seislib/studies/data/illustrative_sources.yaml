# ILLUSTRATIVE. These faults are made up, and lie in the open sea around 0° E, 0° N so that nobody takes them for
# real ones. Copy the layout for your own. Points are [longitude, latitude].
faults:
  - name: Long fault (illustrative)
    fault_class: A
    mechanism: strike_slip
    trace: [[-0.75, 0.90], [-0.20, 0.36], [0.25, -0.05], [0.80, -0.70]]
    bottom: 13 km
    slip_rate: 12 mm/year
  - name: Range-front thrust (illustrative)
    fault_class: B
    mechanism: reverse
    trace: [[-0.34, -0.06], [-0.16, -0.11], [0.02, -0.22]]
    dip: 40
    dip_direction: NE
    bottom: 14 km
    slip_rate: 1.5 mm/year
  - name: Valley normal fault (illustrative)
    fault_class: B
    mechanism: normal
    trace: [[0.62, 0.15], [0.58, 0.38], [0.63, 0.58]]
    dip: 55
    dip_direction: E
    bottom: 15 km
    recurrence_interval: 2000 years
areas:
  - name: Background (illustrative)
    border: [[-1.2, -1.2], [1.2, -1.2], [1.2, 1.2], [-1.2, 1.2]]
    rate: 0.3 # earthquakes a year from min_magnitude up
    min_magnitude: 5
    max_magnitude: 6.5
    b: 0.9
