"""The figures, a module for each part of a page. Each function yields its figures, or none if it has no data."""
