"""One fleet that catches many stocks: shared effort, and the fleets of Fcube."""
