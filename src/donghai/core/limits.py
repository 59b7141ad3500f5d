"""Limits well above real use. Past them we refuse at once, before memory or time runs out."""

FILE_BYTES = 500 * 2**20
UNPACKED_BYTES = 1024 * 2**20
ROWS = 10_000_000
COLUMNS = 2_000
FIRST_YEAR, LAST_YEAR = 1500, 2200
SERIES_YEARS = 300
CONFIG_BYTES = 2**20
CONFIG_DEPTH = 20
CONFIG_NODES = 200_000
DRAWS = 100_000  # each keeps a whole trajectory
SCENARIOS = 1_000
PROCEDURES = 30  # of the user's own
REPLICATES = 2_000
SIMULATED_YEARS = 100
