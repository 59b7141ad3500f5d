"""The steps that the workflow calls, and the files that they leave."""
