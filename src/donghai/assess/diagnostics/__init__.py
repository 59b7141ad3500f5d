"""Checks of the base case. Each gives lines of the checklist; docs/trust.md has their bands."""
