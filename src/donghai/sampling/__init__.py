"""From sampled trips and hauls to raised catch and standardised CPUE."""
