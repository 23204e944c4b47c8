"""What the workers do in a run. Each job reads from the graph, calls the model and writes back."""
