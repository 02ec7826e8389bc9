study: lesson_4_design_spectrum
sweep: {edition: [handout, key]}
