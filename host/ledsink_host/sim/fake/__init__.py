"""Stand-ins for the runtimes' hardware modules. They refuse what the real ones refuse."""
