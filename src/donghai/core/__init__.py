"""Types, settings, dynamics and the sampler: what every other stage builds on."""
