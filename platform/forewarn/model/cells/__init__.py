"""Which groups are candidate cells, and the scores of a cell."""
