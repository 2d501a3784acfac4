"""What the browser keeps: saved tests, the journal of a running test, and preferences."""
