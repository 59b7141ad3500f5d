"""Strict settings. Each field's description is its entry in the schema and in docs/settings.md."""
