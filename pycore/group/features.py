"""The sets of columns that decision rules are usually built on."""

from pycore.group.calibrating import default_keys
from pycore.group.members import Group, ratio_column
from pycore.i18n import N_

RHYTHM_SETS = {
    "trend_": N_("Trend of the rhythm"),
    "correlation_": N_("Correlation of the rhythm"),
    "pearson_": N_("Spread of the rhythm"),
}
"""By the start of their columns' names."""


def rhythm_columns(group: Group, prefix: str) -> tuple[str, ...]:
    return tuple(column for column in group.columns if column.startswith(prefix))


def ratio_columns(group: Group) -> tuple[str, ...]:
    return tuple(map(ratio_column, default_keys(group)))


def default_columns(group: Group) -> tuple[str, ...]:
    """The trend, whose four numbers a small group can still support; else the ratios."""
    return rhythm_columns(group, "trend_") or ratio_columns(group) or tuple(group.columns)
