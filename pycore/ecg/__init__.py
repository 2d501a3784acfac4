"""From an ECG to beats, the averaged cycle and its waves."""
