"""What noise does to the spread of T-wave symmetry, and how measuring scales with length.

Run as ``python -m tests.benchmarks.measurement``.
"""

import time
import tracemalloc
import warnings

import neurokit2
import numpy as np

import pycore
from pycore.simulation.body import Activity
from pycore.simulation.sensor import record
from tests.core.ecg.drawn import varied

SEEDS = 20


def cpu_s(action, runs=3):
    times_s = []
    for _run in range(runs):
        start_s = time.process_time()
        action()
        times_s.append(time.process_time() - start_s)
    return min(times_s)


def spread_under_noise():
    print("true spread | white noise, mV | given, % | mean given | worst error")
    for spread in (0.0, 0.06, 0.15):
        for noise_mv in (0.002, 0.01, 0.02, 0.04):
            takes = [varied(spread, noise_mv, seed) for seed in range(SEEDS)]
            truth = np.mean([truth for _ecg, truth in takes])
            found = [pycore.measure(ecg, 130).values.get("beta_t_sd") for ecg, _truth in takes]
            given = np.array([value for value in found if value is not None])
            shown = (
                f"{given.mean():.3f} | {abs(given - truth).max():.3f}" if len(given) else "- | -"
            )
            print(f"{truth:.3f} | {noise_mv} | {100 * len(given) / SEEDS:.0f} | {shown}")


def growth():
    ecg = record("trained", [(Activity.REST, 600)])[0].ecg
    ten_s = cpu_s(lambda: pycore.measure(ecg, 130, 0.7))
    with warnings.catch_warnings(action="ignore"):
        peer_s = cpu_s(lambda: neurokit2.ecg_process(ecg, sampling_rate=130), runs=2)
    print(f"ecg_process {peer_s:.2f} s / measure {ten_s:.3f} s = {peer_s / ten_s:.0f}")
    print(f"find_beats on 10 s: {1000 * cpu_s(lambda: pycore.find_beats(ecg[:1300], 130)):.1f} ms")
    print("minutes | time against 10 minutes | peak memory, MB")
    for minutes in (10, 100, 180):
        long = np.tile(ecg, minutes // 10)
        ratio = cpu_s(lambda long=long: pycore.measure(long, 130, 0.7)) / ten_s
        tracemalloc.start()
        pycore.measure(long, 130, 0.7)
        print(f"{minutes} | {ratio:.1f} | {tracemalloc.get_traced_memory()[1] / 1e6:.0f}")
        tracemalloc.stop()


if __name__ == "__main__":
    spread_under_noise()
    growth()
