"""What may be caught: management procedures, and projections of the population that a fit hands over."""
