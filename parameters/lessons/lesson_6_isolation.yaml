study: lesson_6_isolation
sweep: {edition: [handout, key]}
