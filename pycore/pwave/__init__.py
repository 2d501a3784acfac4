"""The shape of the P wave: search, classes and comparison."""
