"""Mathematics that knows no fish: `roots`, `modes`, the `sampler`, and `compiled` kernels."""
