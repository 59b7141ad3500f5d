"""Figures and pages, from the result tables alone."""
