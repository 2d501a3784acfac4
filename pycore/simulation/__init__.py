"""Simulated people: beat intervals, ECG and a strap."""
