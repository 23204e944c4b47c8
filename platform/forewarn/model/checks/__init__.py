"""What a model's numbers imply, and how much the results depend on them."""
