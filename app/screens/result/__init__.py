"""The result of a test, and the ways to take it away."""
