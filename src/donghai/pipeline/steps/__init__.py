"""The work of each of the workflow's jobs."""
