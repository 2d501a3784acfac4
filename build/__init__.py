"""Builds the static site. Needs nothing but the standard library: it fetches its own tools."""
