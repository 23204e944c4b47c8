"""One blueprint a noun. Each module names its own `blueprint`, and is found by itself."""
