study: lesson_2_shaking
sweep: {edition: [handout, key]}
