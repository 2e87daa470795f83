"""Pictures and text, on their way to a file that a board plays."""
