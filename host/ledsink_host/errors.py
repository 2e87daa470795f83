"""The error that the command prints as one line."""


class UserError(Exception):
    """Something that the user can put right. The text names the cause and the cure."""
