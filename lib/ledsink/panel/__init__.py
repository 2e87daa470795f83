"""Panels: canvas -> layout and gamma -> bit planes -> engine -> pins."""
