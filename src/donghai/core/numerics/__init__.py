"""Mathematics that knows no fish: `roots`, `modes`, `importance` sampling, the `sampler`, and `compiled` kernels."""
