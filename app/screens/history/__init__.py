"""A person's saved tests: the list, the trend and two side by side."""
