"""The rhythm under load as a trend plus a stationary random sequence (Tysh and Lupenko)."""

import numpy as np

from pycore.beats import Beats, normal_intervals
from pycore.errors import InputError
from pycore.i18n import _
from pycore.recording import Floats
from pycore.rhythm.bases import chebyshev_table
from pycore.rhythm.correlation import autocorrelation
from pycore.rhythm.pearson import fit_pearson
from pycore.rhythm.results import CORRELATION_FEATURES, TREND_FEATURES, Model

LAGS = 50
FEWEST_INTERVALS = 2 * LAGS
HIGHEST_DEGREE = 12
NOISE_TERMS = 20
"""The coefficients just above the highest degree show how large one is by chance alone."""
TERM_PENALTY = 2.0
"""Mallows' figure: further terms must on average hold twice the energy of chance."""
LEAST_COVERAGE = 0.7
"""Intervals that are left out are closed up, which bends the trend once they are many."""
LEAST_SPREAD_S = 1e-4
"""Far below any living rhythm, and below the millisecond in which intervals are stored."""
CURVE_POINTS = 200


def fit_model(beats: Beats) -> Model:
    """Raises InputError, with the reason, for a stretch that cannot support the model."""
    times_s, nn_ms = normal_intervals(beats)
    rr_s = nn_ms / 1000
    if len(rr_s) < FEWEST_INTERVALS:
        message = _("The model needs {needed} normal intervals, and there are {count}.")
        raise InputError(message.format(needed=FEWEST_INTERVALS, count=len(rr_s)))
    if rr_s[1:].sum() < LEAST_COVERAGE * (times_s[-1] - times_s[0]):
        raise InputError(_("Too many beats are missing or left out to follow the rhythm's trend."))
    return fit_series(times_s, rr_s)


def fit_series(times_s: Floats, rr_s: Floats) -> Model:
    table = chebyshev_table(len(rr_s), HIGHEST_DEGREE + 1 + NOISE_TERMS)
    coefficients = table @ rr_s / len(rr_s)
    terms = _terms_needed(coefficients)
    trend_s = coefficients[:terms] @ table[:terms]
    residual_s = rr_s - trend_s
    if residual_s.std() < LEAST_SPREAD_S:
        raise InputError(_("The intervals do not vary, so there is no rhythm to describe."))
    correlation = autocorrelation(residual_s, LAGS)
    pearson, curve = fit_pearson(residual_s)
    across_s = np.linspace(residual_s.min(), residual_s.max(), CURVE_POINTS)
    return Model(
        times_s,
        rr_s,
        trend_s,
        coefficients[:terms],
        correlation,
        correlation_features(correlation),
        pearson,
        (across_s, curve.density(across_s)),
    )


def correlation_features(correlation: Floats) -> Floats:
    return _CORRELATION_TABLE @ correlation / LAGS


def _terms_needed(coefficients: Floats) -> int:
    """Mallows' rule, with the noise taken from the series: neighbouring intervals are alike, and
    the usual criteria would then always choose the highest degree."""
    squares = coefficients**2
    chance = squares[HIGHEST_DEGREE + 1 :].mean()
    gains = np.cumsum(squares[TREND_FEATURES : HIGHEST_DEGREE + 1] - TERM_PENALTY * chance)
    return TREND_FEATURES + int(np.argmax([0.0, *gains]))


_CORRELATION_TABLE = chebyshev_table(LAGS, CORRELATION_FEATURES)
