"""Buses: shift these bytes, with LE over the last n bits."""
