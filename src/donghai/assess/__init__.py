"""Which methods to run, how far to trust them, and what may be caught."""
