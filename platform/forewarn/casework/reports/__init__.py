"""How far reports can be trusted: their sources, their events, and the feeds that bring them."""
