"""A folder a method, in families by the data that they need. None imports another; a family keeps what they share."""
