"""How fish grow and die (`life`, `mortality`), and how a stock renews itself (`dynamics`)."""
