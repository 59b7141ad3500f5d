"""Pages and figures, made from the result tables alone. The entry points are in `pages`."""
