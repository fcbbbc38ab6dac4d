"""Editions: a warehouse frozen with all that it was built from, and what moved between two."""
