"""A table of numbers as a recording: which column is the signal, and what kind of signal it is."""

from dataclasses import replace

import numpy as np

from pycore.errors import InputError
from pycore.files import clocks, intervals, limits
from pycore.files.answers import Answers, ask_rate, choose
from pycore.files.clocks import Clock
from pycore.files.columns import Column, NumberTable, find_table
from pycore.files.headings import COUNTS, ECG, HEART_RATE, OTHER_SIGNAL, RR, TIME, matches, words
from pycore.files.recorders import MOVESENSE, OPENSIGNALS, POLAR_SENSOR_LOGGER, recognise
from pycore.files.signals import Recorder, ecg_recording, mv_per_unit
from pycore.files.stamps import even_samples
from pycore.i18n import _, ngettext
from pycore.recording import Floats, Recording

_MOST_UNREADABLE = 0.2
_OTHER_RATE = 0.05
"""A strap's true rate stays within this share of its nominal one."""
_SURELY_TOO_LONG = 1.2
"""Times the limit. Counting lines refuses a long file before it is read, but only roughly."""


def read_delimited(content: bytes, answers: Answers) -> Recording:
    table, recorder = recognise(find_table(content))
    limits.check_total(table.row_count / _SURELY_TOO_LONG)
    _check_named_signal(table)
    unnamed = [column for column in table.columns if not _is_named_signal(column)]
    timing = clocks.running(unnamed, beside_a_signal=len(unnamed) < len(table.columns))
    if len(timing) == len(table.columns):
        return _from_beat_times(table, timing, recorder)
    signal = _signal_column(table, timing, recorder, answers.column)
    recorder = replace(
        recorder,
        mv_per_unit=mv_per_unit(words(signal.name)) or recorder.mv_per_unit,
        started_at=recorder.started_at or clocks.start_of(timing),
        says_counts=matches(COUNTS, signal.name),
    )
    beat_clock, clock = _beat_clock(signal, timing), clocks.sample_clock(timing)
    if matches(RR, signal.name) or (beat_clock and not _is_ecg(table, signal, clock)):
        return _intervals(table, signal, beat_clock, recorder)
    if _is_heart_rate(signal, clock):
        raise intervals.heart_rate_only()
    if clock and not (answers.rate_hz and _overrules(answers.rate_hz, clock)):
        return _stamped_ecg(table, signal, clock, recorder, answers)
    return _unstamped(table, signal, recorder, answers)


def _is_named_signal(column: Column) -> bool:
    named = any(matches(pattern, column.name) for pattern in (ECG, RR, HEART_RATE))
    return named and not column.is_clock and not matches(TIME, column.name)


def _check_named_signal(table: NumberTable) -> None:
    """Say so when the header promises a signal and no such column holds numbers."""
    named = [name for name in table.header if matches(ECG, name) or matches(RR, name)]
    timing = clocks.running(list(table.columns), beside_a_signal=True)
    only_times = len(timing) == len(table.columns)
    if named and only_times and not {column.name for column in timing} & set(named):
        message = _("The column “{name}” is empty, or its cells are not plain numbers.")
        raise InputError(message.format(name=named[0]))


def _signal_column(
    table: NumberTable, timing: list[Column], recorder: Recorder, answer: str | None
) -> Column:
    rest = [column for column in table.columns if column not in timing]
    possible = [
        c for c in rest if not matches(OTHER_SIGNAL, c.name) and not matches(HEART_RATE, c.name)
    ]
    if recorder.source == POLAR_SENSOR_LOGGER:
        possible = []  # It names its ECG and its intervals; the rest are other sensors.
    likely = (
        [column for column in rest if matches(ECG, column.name)]
        or [column for column in rest if matches(RR, column.name)]
        or [column for column in possible if mv_per_unit(column.name)]
        or [column for column in rest if matches(HEART_RATE, column.name)][:1]
        or [column for column in possible if len(np.unique(column.head)) > 2]
        or possible
    )
    if not likely and answer is None:
        names = ", ".join(column.label for column in rest)
        raise InputError(
            _("The file holds no ECG and no beat intervals, only: {names}.").format(names=names)
        )
    by_index = {column.index: column for column in rest}
    labels = [by_index[k].label if k in by_index else "" for k in range(max(by_index) + 1)]
    chosen = choose(labels, [column.index for column in likely or rest], answer)
    if chosen not in by_index:
        raise InputError(_("Column {name} holds no signal.").format(name=answer))
    return by_index[chosen]


def _beat_clock(signal: Column, timing: list[Column]) -> Clock | None:
    scale = intervals.ms_per_unit(signal.head)
    if scale is None or not (signal.head > 0).any():
        return None
    return clocks.beat_clock(timing, float(np.median(signal.head[signal.head > 0])) * scale / 1000)


def _is_ecg(table: NumberTable, signal: Column, clock: Clock | None) -> bool:
    """Counts near 2000, stamped every 2 ms, could also be intervals of 2 s stamped in seconds."""
    if matches(ECG, signal.name) or mv_per_unit(words(signal.name)):
        return True
    if clock is None or not clocks.suits_an_ecg(clock.step_s):
        return False
    (values,), _warnings = _read(table, signal)
    return intervals.has_heartbeats(values)


def _is_heart_rate(signal: Column, clock: Clock | None) -> bool:
    is_slow = clock is not None and clock.step_s > 0.2
    named = matches(HEART_RATE, signal.name) and not matches(ECG, signal.name)
    if named and not intervals.ms_per_unit(signal.head):
        return True
    return is_slow and intervals.is_heart_rate(signal.head)


def _overrules(rate_hz: float, clock: Clock) -> bool:
    """A person's word counts for more than a guessed unit or a useless clock, and no more."""
    is_doubtful = not clock.is_stated or not clocks.suits_an_ecg(clock.step_s)
    return is_doubtful and abs(rate_hz * clock.step_s - 1) > _OTHER_RATE


def _read(table: NumberTable, *columns: Column) -> tuple[list[Floats], tuple[str, ...]]:
    series, unreadable = table.read(columns)
    if unreadable > max(3, _MOST_UNREADABLE * len(series[0])):
        raise InputError(
            _("{count} of the file's {total} rows cannot be read as numbers.").format(
                count=unreadable, total=len(series[0])
            )
        )
    message = ngettext(
        "{count} row could not be read and was left out.",
        "{count} rows could not be read and were left out.",
        unreadable,
    )
    return series, (message.format(count=unreadable),) if unreadable else ()


def _refuse_if_long(table: NumberTable, step_s: float, margin: float = _SURELY_TOO_LONG) -> None:
    """Intervals need a wide margin: under load they may be a third of what the head shows."""
    duration_s = table.row_count * step_s
    if duration_s > margin * limits.MAX_DURATION_S:
        limits.check_duration(duration_s)


def _intervals(
    table: NumberTable, signal: Column, clock: Clock | None, recorder: Recorder
) -> Recording:
    if scale := intervals.ms_per_unit(signal.head):
        _refuse_if_long(table, float(np.median(signal.present)) * scale / 1000, margin=3)
    series, warnings = _read(table, signal, *([clock.column] if clock else []))
    if clock:  # A row without a time is a total or a remark.
        series = [values[~np.isnan(series[1])] for values in series]
    return intervals.rr_recording(
        series[0],
        recorder.source,
        times_s=clock.seconds(series[1]) if clock else None,
        started_at=recorder.started_at,
        warnings=warnings,
    )


def _from_beat_times(table: NumberTable, timing: list[Column], recorder: Recorder) -> Recording:
    """Nothing but a rising column: the times of the beats, if its steps are intervals."""
    column = timing[-1]
    if intervals.ms_per_unit(column.head) and len(timing) == 1 and not column.name:
        return _intervals(table, column, None, recorder)
    steps = np.diff(column.present)
    if not intervals.ms_per_unit(steps) or np.ptp(steps) < 0.01 * np.median(steps):
        raise InputError(_("No ECG or beat intervals were found: the file holds only times."))
    (times,), warnings = _read(table, column)
    return intervals.rr_recording(np.diff(times), recorder.source, warnings=warnings)


def _stamped_ecg(
    table: NumberTable, signal: Column, clock: Clock, recorder: Recorder, answers: Answers
) -> Recording:
    if clocks.suits_an_ecg(clock.step_s):
        _refuse_if_long(table, clock.step_s)
    (values, stamps), warnings = _read(table, signal, clock.column)
    stamped = ~np.isnan(stamps)
    # Movesense's app spreads its stamps by rote; the sensor's crystal is the better clock.
    trusted_hz = recorder.rate_hz if recorder.source == MOVESENSE else None
    even = even_samples(clock.seconds(stamps[stamped]), values[stamped], trusted_hz)
    warnings += even.warnings + _rate_not_used(answers.rate_hz, even.rate_hz)
    return ecg_recording(even.values, even.rate_hz, recorder, warnings)


def _unstamped(
    table: NumberTable, signal: Column, recorder: Recorder, answers: Answers
) -> Recording:
    rate_hz = recorder.rate_hz or answers.rate_hz
    if rate_hz:
        limits.check_rate(rate_hz)
        _refuse_if_long(table, 1 / rate_hz)
    (values,), warnings = _read(table, signal)
    is_ecg = matches(ECG, signal.name) or recorder.mv_per_unit or recorder.source == OPENSIGNALS
    if not is_ecg and not intervals.has_heartbeats(values):
        # A list's remarks may give the rate of the ECG that the intervals were taken from.
        says_rr = any(matches(RR, line) for line in table.preamble)
        if intervals.are_intervals(values, None if says_rr else rate_hz):
            return intervals.rr_recording(values, recorder.source, warnings=warnings)
        if not rate_hz and intervals.is_heart_rate(values):
            raise intervals.heart_rate_only()
    if not rate_hz:
        raise ask_rate(not is_ecg and intervals.are_intervals(values, None))
    present = np.flatnonzero(~np.isnan(values))
    warnings += _rate_not_used(answers.rate_hz, rate_hz)
    return ecg_recording(values[: present.max(initial=0) + 1], rate_hz, recorder, warnings)


def _rate_not_used(given_hz: float | None, own_hz: float) -> tuple[str, ...]:
    if given_hz is None or abs(given_hz / own_hz - 1) < _OTHER_RATE:
        return ()
    message = _("The file's own rate of {own:.1f} Hz was used, not the {given:g} Hz given.")
    return (message.format(own=own_hz, given=given_hz),)
