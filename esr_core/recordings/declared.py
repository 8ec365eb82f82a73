"""The types that EEGLAB, XDF and FIF files give their channels, as kinds."""

from esr_core.recordings.vocabulary import kind_of_label

_TYPES = {
    "eeg": "eeg seeg ecog dbs",
    "eog": "eog heog veog",
    "ecg": "ecg ekg",
    "emg": "emg",
    "meg": "meg mag grad",
    "resp": "resp",
    "trigger": "stim trig trigger trg",
    "status": "status syst ias exci chpi gof",
    "marker": "marker markers event",
    "auxiliary": "ref_meg",
}
_KINDS = {name: kind for kind, names in _TYPES.items() for name in names.split()}


def declared_kind(declared: object, label: str) -> str:
    """Programs call every channel EEG by default, so there a telling label comes first."""
    kind = _KINDS.get(str(declared).strip().lower(), "signal")
    return "signal" if kind == "eeg" and kind_of_label(label) not in ("eeg", "signal") else kind
