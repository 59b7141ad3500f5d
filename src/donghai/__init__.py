"""Assess many data-limited fish stocks at once."""

__version__ = "0.1.0"
