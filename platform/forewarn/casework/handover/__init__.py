"""Handing over: notes, whose an alert is, and what is new since someone last looked."""
