study: lesson_5_hazard
sweep: {edition: [handout, key]}
