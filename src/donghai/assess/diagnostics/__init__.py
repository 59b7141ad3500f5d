"""Checks of the headline fit. Each gives lines of the checklist; docs/trust.md has their bands."""
