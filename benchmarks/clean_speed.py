"""Wall time of `clean_eeg`, with every step on, over that of MNE's ICA, run in turn.

Run: python -m benchmarks.clean_speed S001R03.edf, or any EDF with 10-05 names and an Fp1.
"""

import sys

import mne

from benchmarks.denoise_speed import compare
from esr_core import clean_eeg


def with_ica(raw, **options):
    """Fit on a 1 Hz high-pass, pick the eyes' and muscles' components, and take them out."""
    filtered = raw.copy().filter(1, None)
    ica = mne.preprocessing.ICA(random_state=0, **options).fit(filtered)
    eyes, muscles = ica.find_bads_eog(filtered, "Fp1")[0], ica.find_bads_muscle(filtered)[0]
    return ica.apply(raw.copy(), exclude=sorted({*eyes, *muscles}))


if __name__ == "__main__":
    mne.set_log_level("error")
    raw = mne.io.read_raw_edf(sys.argv[1], preload=True)
    raw.rename_channels(lambda name: name.strip(".")).set_montage(
        "spherical_1005", match_case=False
    )
    data, rate, labels = raw.get_data(), raw.info["sfreq"], raw.ch_names
    compare(
        {
            "MNE's ICA, with its defaults": lambda: with_ica(raw),
            "The same with 20 components": lambda: with_ica(raw, n_components=20),
            "Extended Infomax, as for ICLabel": lambda: with_ica(
                raw, method="infomax", fit_params={"extended": True}
            ),
            "clean_eeg": lambda: clean_eeg(data, rate, labels=labels),
            "clean_eeg with noise=False": lambda: clean_eeg(data, rate, labels=labels, noise=False),
        },
        rounds=3,
    )
