"""The filter over each suspect's threat states, and the evidence that it takes."""
