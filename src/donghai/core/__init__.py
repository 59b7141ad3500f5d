"""What every other stage builds on.

The modules here are what stages hand to each other: a `stock` and its `priors` go in, and a `fit` of `quantities` comes
out, or `errors`. `settings/` is all that a user may set, and `tables/` all that a run writes. `numerics/` is the
arithmetic that the methods share.
"""
