"""Zero-phase filters and small array tools, without scipy.signal (slow to load in the browser)."""

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d, maximum_filter1d, uniform_filter1d

from pycore.ecg.results import Trace
from pycore.recording import Bools, Floats

Indices = NDArray[np.intp]


def low_pass(samples: Floats, rate_hz: float, cutoff_hz: float) -> Floats:
    """A bell-shaped smoothing that halves ``cutoff_hz`` and does not ring. Along the last axis."""
    sigma = np.sqrt(np.log(2) / 2) / np.pi * rate_hz / cutoff_hz
    if sigma < 8:
        return gaussian_filter1d(samples, sigma, mode="nearest")
    for _pass in range(3):  # Three boxes make a bell in a time that does not grow with its width.
        samples = uniform_filter1d(samples, round(2 * sigma) | 1, mode="reflect")
    return samples


def sharp_low_pass(trace: Trace, cutoff_hz: float, transition_hz: float) -> Floats:
    """A Hamming-windowed sinc: flat below the transition band, 50 dB down above it."""
    half = round(1.65 * trace.rate_hz / transition_hz)
    kernel = np.sinc(2 * cutoff_hz / trace.rate_hz * np.arange(-half, half + 1))
    kernel *= np.hamming(len(kernel))
    return np.convolve(np.pad(trace.samples, half, "edge"), kernel / kernel.sum(), "valid")


def decimated(trace: Trace, least_hz: float) -> Trace:
    """Every n-th sample, for the largest n that leaves ``least_hz``."""
    step = int(trace.rate_hz // least_hz)
    if step < 2 or len(trace.samples) == 0:
        return trace
    rate_hz = trace.rate_hz / step
    return Trace(sharp_low_pass(trace, 0.4 * rate_hz, 0.2 * rate_hz)[::step].copy(), rate_hz)


def upsampled(trace: Trace, least_hz: float) -> Trace:
    """A whole number of samples for each one, enough to reach ``least_hz``."""
    step = int(np.ceil(least_hz / trace.rate_hz))
    if step < 2:
        return trace
    taps = np.arange(-4 * step, 4 * step + 1) / step
    kernel = np.sinc(taps) * np.sinc(taps / 4)
    padded = np.pad(trace.samples, 4, "edge")
    samples = np.repeat(trace.samples, step)
    for phase in range(1, step):
        part = kernel[phase::step]
        samples[phase::step] = np.convolve(padded[1:], part / part.sum(), "valid")
    return Trace(samples, trace.rate_hz * step)


def peaks(samples: Floats, reach: int) -> Indices:
    """The samples that are the highest within ``reach`` on either side."""
    highest = samples == maximum_filter1d(samples, 2 * reach + 1, mode="nearest")
    highest[1:] &= samples[1:] > samples[:-1]
    return np.flatnonzero(highest)


def windows(samples: Floats, centres: Indices, before: int, after: int) -> Floats:
    """One row around each centre; the ends of the signal are held."""
    return samples.take(centres[:, None] + np.arange(-before, after + 1), mode="clip")


def runs(mask: Bools, shortest: float = 1) -> list[tuple[int, int]]:
    """Start and end (exclusive) of each run of true values."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
    return [(start, end) for start, end in edges[edges[:, 1] - edges[:, 0] >= shortest].tolist()]
