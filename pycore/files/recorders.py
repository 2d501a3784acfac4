"""Which app or device wrote a table, told from the lines above it, and what follows from that."""

import json
import re
from dataclasses import replace
from datetime import datetime

from pycore.files.columns import NumberTable
from pycore.files.signals import Recorder, mv_per_unit
from pycore.i18n import _
from pycore.straps import polar

POLAR_SENSOR_LOGGER = "Polar Sensor Logger"
MOVESENSE_HIGHPASS_HZ = 0.5
MOVESENSE_MV_PER_COUNT = 0.38147e-3

_PLUX_HIGHPASS_HZ = 0.5
_PLUX_SPAN_MV = {"bitalino": 3300 / 1100, "biosignalsplux": 3000 / 1019}
"""The converter's whole range: supply over gain, from the ECG sensors' data sheets."""

_NUMBER = r"(?<![\d.])(\d{2,5}(?:[.,]\d+)?)"
_RATE_AFTER_ITS_NAME = re.compile(
    r"(?:sampl\w*[ _-]?(?:rate|freq\w*)|\bfs\b|\bs?rate\b(?<!heart rate))"
    rf"(?:[ _]?[\[(]?hz[\])]?)?[\s\"':=,;]+{_NUMBER}(?![\d.]| ?k)",
    re.IGNORECASE,
)
_RATE_BEFORE_ITS_UNIT = re.compile(
    rf"{_NUMBER}\s*(?:hz|her[tcz]|hér|sps|гц|герц|ヘルツ|赫|헤르츠)", re.IGNORECASE
)
_OTHER_FREQUENCY = re.compile(r"filt|notch|pass|mains|band|line|[hl]pf?\b", re.IGNORECASE)
_APPLE_RATE = re.compile(r"[,;\t]\s*\"?(5[01]\d(?:[.,]\d+)?)\s*[^\W\d]")
_ISO_MOMENT = re.compile(r"(\d{4})-(\d\d?)-(\d\d?)[T ](\d\d?):(\d\d):(\d\d)")


def recognise(table: NumberTable) -> tuple[NumberTable, Recorder]:
    """The table, with its columns named if the recorder names them elsewhere, and the recorder."""
    if found := _opensignals(table):
        return found
    recorder = _apple_watch(table) or _polar(table) or _movesense(table) or _unknown(table)
    if recorder.source == "Apple Watch":
        table = replace(table, columns=(replace(table.columns[0], name="ECG"),))
    return table, recorder


def _names(table: NumberTable) -> list[str]:
    return [column.name.casefold() for column in table.columns]


def _polar(table: NumberTable) -> Recorder | None:
    names = _names(table)
    if any(re.match("(phone|sensor)[ _]?timestamp", name) for name in names):
        return Recorder(POLAR_SENSOR_LOGGER, highpass_hz=polar.H10.highpass_hz)
    header = re.findall(r"\w+", "".join(table.preamble).casefold())[-4:]
    if names[:2] == ["time", "ecg"] and (header[2:] == ["hr", "rr"] or _is_h10_in_ns(table)):
        return Recorder("ECG Logger", 1.0, polar.H10.highpass_hz)
    return None


def _is_h10_in_ns(table: NumberTable) -> bool:
    stamps = table.columns[0].head
    return bool(125 < 1e9 * (len(stamps) - 1) / (stamps[-1] - stamps[0] or 1) < 135)


def _movesense(table: NumberTable) -> Recorder | None:
    """Its title is a scrap of an EDF header: date, time and rate, run together."""
    title = re.search(r"\d\d\.\d\d\.\d{4}\.\d\d\.\d\d ?(\d{3})\b", " ".join(table.preamble))
    if _names(table) != ["timestamp", "sample"]:
        return None
    rate_hz = float(title[1]) if title else None
    return Recorder("Movesense", MOVESENSE_MV_PER_COUNT, MOVESENSE_HIGHPASS_HZ, rate_hz)


def _apple_watch(table: NumberTable) -> Recorder | None:
    """Every word of its header is translated, so only the values count."""
    rate = next(filter(None, map(_APPLE_RATE.search, table.preamble)), None)
    is_watch = any(re.search(r"watch ?\d", line, re.IGNORECASE) for line in table.preamble)
    if not (rate and is_watch and len(table.columns) == 1):
        return None
    return Recorder(
        "Apple Watch",
        _stated_unit(table) or 1e-3,
        rate_hz=float(rate[1].replace(",", ".")),
        started_at=_stated_moment(" ".join(table.preamble)),
    )


def _opensignals(table: NumberTable) -> tuple[NumberTable, Recorder] | None:
    line = next((line for line in table.preamble if '"sampling rate"' in line.lower()), "")
    try:
        devices = list(json.JSONDecoder().raw_decode(line.lower(), line.index("{"))[0].values())
        devices.sort(key=lambda device: device.get("position", 0))
        names = [name for device in devices for name in _plux_names(device)]
        columns = [replace(column, name=names[column.index]) for column in table.columns]
        analogue = tuple(c for c in columns if not re.fullmatch(r"NSEQ|DI|[IO]\d", c.name))
        device = next((one for one in devices if "ecg" in str(one["sensor"])), devices[0])
        recorder = Recorder(
            "OpenSignals",
            _plux_mv_per_count(device),
            _PLUX_HIGHPASS_HZ if "ecg" in str(device["sensor"]) else 0.0,
            float(device["sampling rate"]),
            _stated_moment(f"{device.get('date')} {device.get('time')}"),
        )
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError):
        return None  # Then it is a table like any other, and the person is asked what is missing.
    if re.search(r'"convertedvalues": ?1', line.lower()):
        recorder = replace(recorder, mv_per_unit=1.0)
    return (replace(table, columns=analogue), recorder) if analogue else None


def _plux_names(device: dict[str, list[str]]) -> list[str]:
    sensors = dict(zip(device["label"], device["sensor"], strict=False))
    names = [f"{name} {sensors[name]}" if name in sensors else name for name in device["column"]]
    return [name.upper().replace("ECGBIT", "ECG") for name in names]


def _plux_mv_per_count(device: dict[str, list[str]]) -> float | None:
    channel = next((k for k, name in enumerate(device["sensor"]) if "ecg" in name), None)
    family = next((name for name in _PLUX_SPAN_MV if name in device["device"]), None)
    if channel is None or family is None:
        return None
    bits = int(device["resolution"][channel - len(device["sensor"])])
    return _PLUX_SPAN_MV[family] / 2**bits if 6 <= bits <= 24 else None


def _unknown(table: NumberTable) -> Recorder:
    lines = [line for line in table.preamble if not _OTHER_FREQUENCY.search(line)]
    found = [*map(_RATE_AFTER_ITS_NAME.search, table.preamble)]
    found += map(_RATE_BEFORE_ITS_UNIT.search, lines)
    rate = next(filter(None, found), None)
    return Recorder(
        _("Text file"),
        _stated_unit(table),
        rate_hz=float(rate[1].replace(",", ".")) if rate else None,
    )


def _stated_unit(table: NumberTable) -> float | None:
    """From a line such as "Unit,µV"."""
    lines = (re.fullmatch(r"[^,;:=\t]+[,;:=\t]\W*(\w+)\W*", line) for line in table.preamble)
    return next(filter(None, (mv_per_unit(line[1]) for line in lines if line)), None)


def _stated_moment(text: str) -> datetime | None:
    """The last one, since a date of birth comes before the date of the recording."""
    try:
        year, month, day, hour, minute, second = map(int, _ISO_MOMENT.findall(text)[-1])
        return datetime(year, month, day, hour, minute, second)
    except (IndexError, ValueError):
        return None
