"""EEG arrays to EEG arrays, and measures of what changed. docs/cleaning.md has the method."""

from esr_core.cleaning.cleaner import Cleaner
from esr_core.cleaning.eeg import clean_eeg
from esr_core.cleaning.events import KINDS, Event, describe
from esr_core.cleaning.likeness import looks_like_eeg
from esr_core.cleaning.recipe import MODES, Cleaning, Undo
from esr_core.cleaning.result import CleanResult
from esr_core.cleaning.with_mne import clean_raw

CAUTION = (
    "Cleaning can mistake a spike or a K-complex for an artefact. On average, Careful kept 95% of "
    "them or more in tests (89% of spikes among artefacts), and Strong under a third. "
    "Look through the repairs."
)

__all__ = [
    "CAUTION",
    "KINDS",
    "MODES",
    "CleanResult",
    "Cleaner",
    "Cleaning",
    "Event",
    "Undo",
    "clean_eeg",
    "clean_raw",
    "describe",
    "looks_like_eeg",
]
