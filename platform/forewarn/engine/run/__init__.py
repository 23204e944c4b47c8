"""How a run reaches the workers: the conductor, and the claim on each step."""
