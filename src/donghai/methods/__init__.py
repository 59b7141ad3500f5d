"""One module a method, each with `fit(data, settings, rng) -> Fit`."""
