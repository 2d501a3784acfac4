"""What the series of beat intervals shows."""
