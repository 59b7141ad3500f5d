"""The Bayesian state-space production model that BSM and `pella` share: its `model`, `density` and `posterior`."""
