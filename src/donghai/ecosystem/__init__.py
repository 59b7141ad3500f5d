"""What needs several stocks at once."""
