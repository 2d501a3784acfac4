"""Saved tests over time: what lists them, what may be compared, and what is a real change."""
