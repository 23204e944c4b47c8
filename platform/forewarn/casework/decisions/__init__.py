"""What a person decides about an alert or a cell."""
