"""Stand-ins for a board's network modules. None opens a socket."""
