"""One module per method family, each with a `run()` that yields `tools.bench.Figure`s."""
