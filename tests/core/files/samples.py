"""Files in each format, written here from a simulated heart whose truth is therefore known."""

import io
import json
from datetime import datetime, timedelta
from functools import cache

import edfio
import numpy as np

from pycore.simulation.body import Activity
from pycore.simulation.people import TRAINED
from pycore.simulation.sensor import record
from pycore.straps import polar

START = datetime(2024, 3, 5, 10, 15)


@cache
def ecg_uv(rate_hz=130, duration_s=12):
    recording, _ = record(TRAINED, [(Activity.REST, duration_s + 5)], 1, rate_hz=rate_hz)
    return np.round(1000 * recording.ecg[-round(rate_hz * duration_s) :]).astype(int)


def rr_ms(count=150):
    beats = np.arange(count)
    noise = np.random.default_rng(0).normal(0, 15, count)
    return np.round(950 + 80 * np.sin(beats / 1.3) + noise).astype(int)


def table(header, *columns, delimiter=","):
    rows = [delimiter.join(map(str, row)) for row in zip(*columns, strict=True)]
    return "\n".join([*filter(None, [header]), *rows]) + "\n"


def phone_stamps(times_s, start=START):
    return [(start + timedelta(seconds=s)).isoformat(timespec="milliseconds") for s in times_s]


def polar_ecg(values=None, rate_hz=130.3, start=START):
    values = ecg_uv() if values is None else values
    times_s = np.arange(len(values)) / rate_hz
    return table(
        "Phone timestamp;sensor timestamp [ns];timestamp [ms];ecg [uV]",
        phone_stamps(times_s, start),
        polar.CLOCK_START_NS + np.round(1e9 * times_s).astype(int),
        np.round(1000 * times_s, 3),
        values,
        delimiter=";",
    )


def polar_rr(values=None, start=START):
    values = rr_ms() if values is None else values
    stamps = phone_stamps(np.cumsum(values) / 1000, start)
    return table("Phone timestamp;RR-interval [ms]", stamps, values, delimiter=";")


def ecg_logger():
    stamps = 1_700_000_000 * 10**9 + np.round(np.arange(len(ecg_uv())) * 1e9 / 130).astype(int)
    lines = table("time,ecg,hr,rr", stamps, ecg_uv() / 1000).splitlines()
    lines[100::130] = [f"{line},63,950" for line in lines[100::130]]
    return "\n".join(lines)


def apple_watch(header=None, decimal="."):
    header = header or (
        'Name,Nobody\nDate of Birth,"Jan 1, 2000"\nRecorded Date,2024-03-05 10:15:00 +0100\n'
        'Classification,Sinus Rhythm\nSymptoms,\nSoftware Version,1.90\nDevice,"Watch6,2"\n'
        "Sample Rate,512.5 hertz\n\n\nLead,Lead I\nUnit,µV\n"
    )
    return table(header, apple_uv()).replace(header, "@").replace(".", decimal).replace("@", header)


def apple_uv():
    values = ecg_uv(512, 6)
    return np.round(values + np.random.default_rng(0).uniform(-0.5, 0.5, len(values)), 3)


def movesense():
    counts = np.round(ecg_uv(200) / 0.38147).astype(int)
    stamps = np.round(1_709_633_700 + np.arange(len(counts)) / 199.2, 6)
    return table(f"{'ECG':>40}{'05.03.2410.15.00200 ':>40}\nTimestamp,Sample", stamps, counts)


def opensignals(sensors=("EDABIT", "ECGBIT")):
    device = {
        "device": "bitalino_rev",
        "sampling rate": 1000,
        "resolution": [4, 1, 1, 1, 1, 10, 10],
        "date": "2024-3-5",
        "time": "10:15:0.5",
        "sensor": sensors,
        "label": ["A1", "A2"],
        "column": ["nSeq", "I1", "I2", "O1", "O2", "A1", "A2"],
    }
    counts = np.round(512 + ecg_uv(1000, 3) * 1024 / 3000).astype(int)
    rows = np.arange(len(counts))
    header = f"# OpenSignals Text File Format\n# {json.dumps({'00:00': device})}\n# EndOfHeader"
    return table(header, rows % 16, *[0 * rows] * 4, 300 + rows % 7, counts, delimiter="\t")


def hrm(interval=238):
    head = f"[Params]\nVersion=106\nDate=20240305\nStartTime=10:15:00.0\nInterval={interval}\n"
    return table(f"{head}\n[IntTimes]\n00:01:00.0\t83\t38\n\n[HRData]", rr_ms())


def frames(rate_hz=130.2):
    ends = range(73, len(ecg_uv()) + 1, 73)
    return [
        polar.encode_frame(round(1e9 * end / rate_hz), ecg_uv()[end - 73 : end]) for end in ends
    ]


def binary_log(packets=None):
    counted = [len(frame).to_bytes(4, "little") + frame for frame in packets or frames()]
    return b"".join([b"H10 ECG v1.0 binary data", *counted, b"\xe5\0\0\0"])


def hex_log():
    lines = [f"DATA: {[f'{byte:02x}' for byte in frame]}" for frame in frames()]
    return "\n".join(["Connected: True", "CTRL: ['f0', '02', '00', '00', '00', '00']", *lines])


def edf(labels=("Resp", "ECG II"), unit="uV", prefiltering="HP:0.05Hz LP:100Hz N:50Hz"):
    signals = [
        edfio.EdfSignal(
            ecg_uv(200).astype(float) * (k + 1) / len(labels),
            200,
            label=label,
            physical_dimension=unit,
            prefiltering=prefiltering,
        )
        for k, label in enumerate(labels)
    ]
    buffer = io.BytesIO()
    edfio.Edf(signals, annotations=[edfio.EdfAnnotation(0, None, "a note " * 5)]).write(buffer)
    return buffer.getvalue()


TEXTS = {
    "polar_ecg": polar_ecg,
    "polar_rr": polar_rr,
    "ecg_logger": ecg_logger,
    "apple_watch": apple_watch,
    "movesense": movesense,
    "opensignals": opensignals,
    "hrm": hrm,
    "hex_log": hex_log,
    "rr_list": lambda: table("", rr_ms()),
    "rr_seconds": lambda: table("", rr_ms() / 1000),
    "plain_table": lambda: table("time,ecg (mV)", np.arange(2400) / 200, ecg_uv(200) / 1000),
}
