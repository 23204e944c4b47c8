"""Use cases that add to the facts or correct them: imports, uploads, forms and the drop folder."""
