"""Outside parties: people who are in touch with a suspect, and are themselves suspected of nothing."""
