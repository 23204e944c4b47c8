"""How good the model's forecasts are, and the numbers that make them better."""
