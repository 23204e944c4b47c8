"""How a run reaches the workers: the conductor, the broker and the claim on each step."""
