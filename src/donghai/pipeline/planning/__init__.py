"""From a user's request to a plan, and a case for each stock."""
