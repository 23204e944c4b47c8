"""The model's versions, and checks of a model against the stored case."""
