"""Users, tokens and the audit trail, in SQL."""
