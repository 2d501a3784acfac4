"""The kit that every screen is made of."""
