"""Learning from a labelled group: calibration and decision rules."""
