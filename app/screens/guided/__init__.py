"""From connecting a strap to a finished test."""
