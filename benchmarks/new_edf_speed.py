"""How the time to write a new EDF file grows with its gaps and annotations.

python benchmarks/new_edf_speed.py
"""

import io
import time
from dataclasses import replace

import numpy as np

from esr_core.recordings import Annotation, Segment, recording_from_arrays, write_recording

RATE = 100


def seconds(count: int) -> float:
    """For `count` segments of a second, with an annotation in each. The best of three."""
    notes = [Annotation(2 * n + 0.5, None, "note") for n in range(count)]
    samples = np.random.default_rng(0).normal(size=count * RATE)
    whole = recording_from_arrays(samples, rate=RATE, annotations=notes)
    segments = tuple(Segment(2.0 * n, n * RATE, (n + 1) * RATE) for n in range(count))
    recording = replace(whole, channels=(replace(whole.channels[0], segments=segments),))
    times = []
    for _ in range(3):
        began = time.process_time()
        write_recording(recording, io.BytesIO(), format="edf")
        times.append(time.process_time() - began)
    return min(times)


if __name__ == "__main__":
    small, large = seconds(1000), seconds(10_000)
    print(
        f"1,000 segments: {small:.3f} s. 10,000: {large:.3f} s, {large / small:.1f} times as long."
    )
