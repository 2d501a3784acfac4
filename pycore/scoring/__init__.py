"""From three stages to scores and verdicts."""
