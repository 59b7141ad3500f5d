"""Management strategy evaluation. Only `donghai evaluate` imports this, so a plain run compiles none of it."""
