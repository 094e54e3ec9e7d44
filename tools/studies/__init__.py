"""One module per long study, each with a `run(study)`; see `tools.replicate.Study`."""
