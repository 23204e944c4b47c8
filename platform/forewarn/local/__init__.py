"""Fetches, starts and stops the services on one machine."""
