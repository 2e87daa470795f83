"""Runs a user's program as a board would: its language, its modules and its files."""
