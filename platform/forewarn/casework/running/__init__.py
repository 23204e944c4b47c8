"""Keeping an installation going: updates, monitoring, backups and migration."""
