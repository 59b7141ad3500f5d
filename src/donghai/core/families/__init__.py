"""What a family of methods shares, since no method imports another.

`compositions` serves the methods from lengths, `reduction` those of stock reduction, `state_space` the Bayesian
production models, and `catchability` those that put a prior on q.
"""
