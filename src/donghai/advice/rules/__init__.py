"""The management procedures, by the data that they follow. `catalogue` names them."""
