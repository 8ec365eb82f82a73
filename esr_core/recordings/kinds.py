"""What each channel is, and whether it is denoised by default. Every format asks here."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from esr_core.recordings import unlabelled
from esr_core.recordings.labels import microvolts_per_unit, words_of
from esr_core.recordings.model import Channel
from esr_core.recordings.vocabulary import BAND, DOUBTFUL, is_electrode, kind_of_label
from esr_core.support.checks import FloatArray

# These kinds are denoised, and so is a plain "signal".
_BODY = ("eeg", "eog", "ecg", "emg", "meg", "resp", "ppg", "eda")
LEFT_ALONE = {
    "status": "a status channel",
    "trigger": "a trigger channel",
    "marker": "a marker channel",
    "class": "a class label",
    "counter": "an index",
    "time": "a time channel",
    "calendar": "part of a date",
    "axis": "an axis or a steady ramp",
    "motion": "a motion sensor",
    "auxiliary": "an auxiliary input",
    "hypnogram": "a hypnogram",
    "trend": "a slow measurement",
    "power": "a band power",
    "statistic": "a count or an uncertainty of another column",
    "constant": "constant",
    "empty": "empty",
}
_SLOW_HZ = 10
_GLANCE = 1024
_JUDGED_SAMPLES = 2**17
_CAP_ELECTRODE = re.compile(r"[A-H]\d{1,3}")
_CHEST_LEAD = re.compile(r"I|V[1-9]?|V[3-6]R")
# Horizontal left and right, and vertical above and below.
_EYE_SITES = ("HL", "HR", "Va", "Vb", "VA", "VB")
_RATE_UNITS = ("bpm", "b/min", "/min", "1/min")
_MEASURED = ("motion", "auxiliary", "trend", "power", "statistic")


def with_kinds(
    channels: Iterable[Channel], *, by_values: bool = False, has_time: bool = False
) -> tuple[Channel, ...]:
    """All channels of a recording, with `kind` and `left_alone` filled in.

    A kind or a reason that the reader has set stands. `by_values` is for tables and bare arrays,
    which are held in memory and whose columns may be anything. The first may be an axis of any
    spacing, unless the recording `has_time` apart from its channels.
    """
    channels = tuple(channels)
    kinds = _by_company(channels, [_by_name(channel) for channel in channels])
    beside_body = any(kind in _BODY for kind in kinds)
    fastest = max((channel.rate or 0 for channel in channels), default=0)
    judged: list[Channel] = []
    with np.errstate(all="ignore"):
        for channel, kind in zip(channels, kinds, strict=True):
            reason = channel.left_alone or LEFT_ALONE.get(kind)
            if not reason and channel.rate and channel.rate < min(_SLOW_HZ, fastest):
                reason = f"a slow channel ({channel.rate:.3g} Hz)"
            looked_at = by_values or (beside_body and kind == "signal")
            if not reason and looked_at and len(channels) > 1:
                kind, reason = _by_values(
                    channel, kind, by_values, is_first=not (judged or has_time)
                )
            judged.append(replace(channel, kind=kind, left_alone=reason))
        promoted = _last_candidates(channels, judged)
    return tuple(
        replace(channel, kind="signal", left_alone=None) if index in promoted else channel
        for index, channel in enumerate(judged)
    )


def may_be_signal(label: str) -> bool:
    """Whether nothing in a label speaks against denoising."""
    return kind_of_label(label) not in LEFT_ALONE


def _by_name(channel: Channel) -> str:
    if channel.kind != "signal":
        return channel.kind
    kind = kind_of_label(channel.label)
    if kind not in LEFT_ALONE and channel.unit.casefold() in _RATE_UNITS:
        return "trend"
    if kind in ("class", "hypnogram") and _is_continuous(channel.read(0, _GLANCE)):
        return "signal"
    words = words_of(channel.label)
    doubted = next((kind for kind, name in DOUBTFUL.items() if name.search(words)), None)
    if kind == "signal" and doubted and _bears_out(doubted, channel.read(0, _JUDGED_SAMPLES)):
        return doubted
    return kind


def _is_continuous(values: FloatArray) -> bool:
    return unlabelled.is_lively(values) and not unlabelled.is_whole(values)


def _bears_out(kind: str, values: FloatArray) -> bool:
    """Whether the values fit a name that a signal may have too: a pulse rate or a pulse wave."""
    steps = np.diff(values[~np.isnan(values)])
    if kind == "counter":
        return not len(steps) or bool(np.mean(steps >= 0) >= 0.8 and unlabelled.is_whole(values))
    return not len(steps) or bool(np.mean(steps == 0) > 0.7)


def _by_company(channels: Sequence[Channel], kinds: list[str]) -> list[str]:
    """Kinds that only the other labels show. T1 is a temperature, but beside Cz an electrode."""
    labels = [channel.label.strip() for channel in channels]
    bands = [BAND.search(words_of(label)) for label in labels]
    named = {band[1] for band in bands if band}
    # Alpha, beta and gamma alone are as often angles.
    has_bands = (len(named) > 2 and named & {"delta", "theta"}) or ("eeg" in kinds and named)
    is_cap = sum(bool(_CAP_ELECTRODE.fullmatch(label)) for label in labels) >= 32
    has_eeg = "eeg" in kinds or {"O1", "O2"} <= set(labels)
    has_eye_sites = has_eeg and {"HL", "HR"} <= set(labels)
    # A sleep study calls its two eye electrodes so, and a dense net has an E3 as well.
    eyes = (_EYE_SITES if has_eye_sites else ()) + ("E1", "E2") * (has_eeg and "E3" not in labels)

    def kind_of(channel: Channel, kind: str, label: str, is_band: bool) -> str:
        if label in eyes and channel.kind == "signal":
            return "eog"
        if words_of(label) == "acceleration" and not has_eeg:
            return channel.kind
        if channel.kind != "signal" or kind not in ("signal", "eeg"):
            return kind
        if has_bands and is_band:
            return "power"
        if channel.unit and microvolts_per_unit(channel.unit) is None and len(label) == 2:
            return kind
        if (is_cap and _CAP_ELECTRODE.fullmatch(label)) or (has_eeg and is_electrode(label)):
            return "eeg"
        return "ecg" if "ecg" in kinds and _CHEST_LEAD.fullmatch(label) else kind

    return list(map(kind_of, channels, kinds, labels, map(bool, bands)))


def _by_values(
    channel: Channel, kind: str, whole: bool, *, is_first: bool
) -> tuple[str, str | None]:
    if unlabelled.is_lively(channel.read(0, _GLANCE)):
        return kind, None
    values = channel.read(0, None if whole else _JUDGED_SAMPLES)
    shown = unlabelled.kind_of_values(values)
    if shown == "axis" and not (is_first or unlabelled.keeps_pace(values)):
        return kind, None
    if whole and shown in ("constant", "empty"):
        # A flat electrode is still an electrode.
        return shown if kind == "signal" else kind, shown
    # A recorder's channel that is flat at first, or a ramp, was still recorded as a signal.
    if kind != "signal" or not (whole or shown in ("marker", "trend")):
        return kind, None
    return shown, LEFT_ALONE.get(shown)


def _last_candidates(given: Sequence[Channel], judged: Sequence[Channel]) -> list[int]:
    """What to denoise when all would be left alone: a lone candidate, or one sensor's axes."""
    if any(channel.left_alone is None or channel.kind in _BODY for channel in judged):
        return []
    shown = {
        index: unlabelled.kind_of_values(channel.read(0, _JUDGED_SAMPLES))
        for index, channel in enumerate(given)
        if not channel.left_alone
    }
    lively = [index for index, kind in shown.items() if kind == "signal"]
    measured = [index for index in lively if judged[index].kind in _MEASURED]
    if {judged[index].kind for index in measured} in ({"motion"}, {"auxiliary"}):
        return measured
    # Steps and ramps are signals too, if there is nothing else.
    calm = [
        index
        for index, kind in shown.items()
        if kind in ("trend", "axis", "marker")
        and kind_of_label(given[index].label) in ("signal", *_MEASURED)
    ]
    candidates = measured or lively or calm
    return candidates if len(candidates) == 1 else []
