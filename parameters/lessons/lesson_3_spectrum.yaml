study: lesson_3_spectrum
sweep: {edition: [handout, key]}
