"""Seeded damage to the formats of EEG software, and to archives."""

import gzip

import numpy as np
import pytest

from esr_core.errors import EsrError
from esr_core.recordings import FORMATS
from tests.recordings import sets
from tests.recordings.files import SAMPLES, edf, mat, saved, zipped
from tests.recordings.sets import LABELS, cell
from tests.recordings.test_limits import ROUNDS, mutated, use

SHORT = SAMPLES[:, :40]
TRIALS = {"label": cell(*LABELS), "trial": cell(SHORT, SHORT), "time": cell(*[np.arange(40.0)] * 2)}
WHOLE = {
    "brainvision": sets.brainvision,
    "eeglab": sets.eeglab,
    "eeglab epochs": lambda: sets.eeglab(inside=True, epochs=2),
    "eeglab 7.3": lambda: sets.eeglab(hdf5=True),
    "mat 7.3": lambda: {"a": sets.mat73({"s": {"x": SHORT, "fs": 9.0, "labels": cell(*LABELS)}})},
    "fieldtrip": lambda: {"a": mat({"data": TRIALS})},
    "xdf": lambda: {"a": sets.xdf(sets.eeg_stream(), ("Keys", "Markers", 0, [100.1], ["go"]))},
    "gdf": lambda: {"a": sets.gdf()},
    "fif": lambda: {"a": sets.fif(skip=True)},
    "wfdb": lambda: sets.wfdb_record("212"),
    "npz": lambda: {"a": saved(lambda file: np.savez(file, x=SHORT, fs=250))},
    "zip": lambda: {"a": zipped(sets.brainvision())},
    "gzip": lambda: {"a": gzip.compress(edf(), mtime=0)},
}


def overwritten(raw, rng):
    """Damage that moves nothing, and so gets past the checks of size."""
    changed = np.frombuffer(raw, np.uint8).copy()
    places = (len(raw) * rng.random(rng.integers(1, 6)) ** 1.5).astype(int)
    changed[places] = rng.choice([0, 1, 128, 255, rng.integers(256)], len(places))
    return changed.tobytes()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", WHOLE)
def test_damage_gives_a_recording_or_the_packages_own_error(name):
    files = WHOLE[name]()
    use(files, None)
    for seed in range(ROUNDS):
        rng = np.random.default_rng(seed)
        victim = rng.choice([*files, next(iter(files))])
        raw = (mutated if seed % 2 else overwritten)(files[victim], rng)
        try:
            use(files | {victim: raw}, FORMATS[seed // 3 % len(FORMATS)] if seed % 3 == 0 else None)
        except EsrError as error:
            assert not isinstance(error.__cause__, MemoryError)
        except Exception as error:
            raise AssertionError(f"seed {seed}") from error
