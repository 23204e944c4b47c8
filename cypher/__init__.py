"""Every query, as a plain commented file."""
