"""What a person on the list is owed: restriction, erasure, retention, reviews and the subject report."""
