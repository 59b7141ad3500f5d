"""How a stock changes in a year. Fits, projections and simulated stocks all use these."""
