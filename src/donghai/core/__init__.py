"""What every other stage builds on.

The modules here are what stages hand to each other: a `stock` and its `priors` go in, and a `fit` of `quantities` comes
out, or `errors`. `settings/` is all that a user may set, and `tables/` all that a run writes. The shared science is in
three layers, each of which may use those before it: `numerics/`, `biology/` and `families/`.
"""
