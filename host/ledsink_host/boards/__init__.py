"""Real boards: finding one, and putting files on it."""
