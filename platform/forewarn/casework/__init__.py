"""What a user or the schedule can do. Every door leads through here."""
