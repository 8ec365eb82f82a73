"""What a channel's label and unit say about it."""

import re

_MICROVOLTS = {"v": 1e6, "mv": 1e3, "uv": 1.0, "nv": 1e-3}
_SPELLINGS = {"μ": "u", "micro": "u", "milli": "m", "nano": "n", "volts": "v", "volt": "v"}

# Each pattern is sought in the label's lower-case words, parted by single spaces.
_NOT_SIGNALS = {
    "a status channel": r"status|battery|quality|impedance|hsi|cq|head ?band ?on|interpolated"
    r"|validation|checksum|rssi",
    "a trigger channel": r"trig(gers?)?|trg|sti|stim(ulus|uli)?|ttl|sync|photic|digital|din",
    "a marker channel": r"mark(ers?)?|mk|mkr|mrk|events?|evt|annotations?|flags?|button",
    "an index": r"index|idx|counter|(sample|packet|package|frame|row) (no|nr|num|number|id|count)"
    r"|^id$",
    "a time channel": r"^time$|time ?stamps?",
    "a motion sensor": r"acc(el(erometer|eration)?)?[xyz]?|gyro?(scope)?[xyz]?|magnetometer",
    "an auxiliary input": r"aux|analog channel|not used|unused|^other$",
    "a hypnogram": r"hypno(gram)?|(sleep ?)?stag(es?|ing)",
    "a slow measurement": r"s[ap] ?o|osat|hr|bpm|(heart|pulse) ?rate|body ?pos|position"
    r"|^(delta|theta|alpha|beta|gamma) (tp|af)$",
}
_PATTERNS = {what: re.compile(rf"\b({words})\b") for what, words in _NOT_SIGNALS.items()}
# These name a marker only when alone: "Trial 3" and "Subject B" are signals.
_CODES = re.compile(r"(labels?|class|target|condition|trial|epoch|subject|session)([ _]?(id|no))?")
_SLOW_HZ = 10

_UNIT = (
    r"[numkµμ]?(?:V|v|s|S|A|T|g|Hz|Pa|Ohm)|(?i:(?:micro|milli|nano)?(?:volts?|sec(?:ond)?s?))"
    r"|(?i:min|h|counts?|a\.?u\.?|adc|bpm|mmHg|degC|uV|µV|mV)|%|°C|m/s\S*"
    r"|[nµμumc]m|1/cm|cm\^?-1|cm⁻¹|Å|[kM]?eV|[MGT]Hz|ppm|deg|°|dBm?|(?i:amperes?)"
)
_BRACKETED_UNIT = re.compile(rf"(.*?\S)[ _]*[(\[（](?:in )?({_UNIT})[)\]）]")
_TRAILING_UNIT = re.compile(r".*\S[ _/]+([numµμ]V|uv|mv|V)")


def microvolts_per_unit(unit: str) -> float | None:
    """The factor that turns values in `unit` into microvolts, or None if it is no voltage."""
    spelled = unit.strip().casefold()
    for long, short in _SPELLINGS.items():
        spelled = spelled.replace(long, short)
    return _MICROVOLTS.get(spelled)


def words_of(label: str) -> str:
    """`Accel_X1` as `accel x`."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label)
    return " ".join(re.findall(r"[^\W\d_]+", parted.casefold()))


def reason_from_label(label: str) -> str | None:
    """Why a channel of this label is no signal to denoise, or None if it may be one."""
    if _CODES.fullmatch(label.casefold()):
        return "a marker channel"
    words = words_of(label)
    if re.match(r"(eeg|eog|ecg|ekg|emg|exg)\b", words) and not re.search(
        r"\b(mark|trig|status|event|counter|interpolated|battery|quality|cq)", words
    ):
        return None
    return next((what for what, pattern in _PATTERNS.items() if pattern.search(words)), None)


def reason_from_rate(rate: float | None, fastest: float | None) -> str | None:
    if rate and fastest and rate < min(_SLOW_HZ, fastest):
        return f"a slow channel ({rate:.3g} Hz)"
    return None


def is_unit(text: str) -> bool:
    return re.fullmatch(_UNIT, text.strip("()[]")) is not None


def split_unit(heading: str) -> tuple[str, str]:
    """`Fp1 (uV)` as label and unit. In `Fp1_uV` the unit stays part of the label too."""
    if match := _BRACKETED_UNIT.fullmatch(heading):
        return match[1], match[2]
    match = _TRAILING_UNIT.fullmatch(heading)
    return heading, match[1] if match else ""
