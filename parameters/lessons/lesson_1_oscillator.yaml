study: lesson_1_oscillator
sweep: {edition: [handout, key]}
