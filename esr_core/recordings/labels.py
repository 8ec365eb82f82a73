"""The words and the unit in a channel's label."""

import re

_MICROVOLTS = {"v": 1e6, "mv": 1e3, "uv": 1.0, "nv": 1e-3}
_SPELLINGS = {"μ": "u", "micro": "u", "milli": "m", "nano": "n", "volts": "v", "volt": "v"}

_UNIT = (
    r"[numkµμ]?(?:V|v|s|S|A|T|g|Hz|Pa|Ohm)|(?i:(?:micro|milli|nano)?(?:volts?|sec(?:ond)?s?))"
    r"|(?i:min|h|counts?|a\.?u\.?|adc|bpm|mmHg|degC|uV|µV|mV)|%|°C|m/s\S*"
    r"|[nµμumc]m|1/cm|cm\^?-1|cm⁻¹|Å|[kM]?eV|[MGT]Hz|ppm|deg|°|dBm?|(?i:amperes?)"
)
_BRACKETED_UNIT = re.compile(rf"(.*?\S)[ _]*[(\[（](?:in )?({_UNIT})[)\]）]")
_TRAILING_UNIT = re.compile(r".*\S[ _/]+([numµμ]V|uv|mv|V)")


def microvolts_per_unit(unit: str) -> float | None:
    """The factor that turns values in `unit` into microvolts, or None if it is no voltage.

    Parameters
    ----------
    unit : str
        As files spell it, such as "mV", "µV" or "microvolts".

    Examples
    --------
    >>> from esr_core.recordings import microvolts_per_unit
    >>> microvolts_per_unit("mV"), microvolts_per_unit("bpm")
    (1000.0, None)
    """
    spelled = unit.strip().casefold()
    for long, short in _SPELLINGS.items():
        spelled = spelled.replace(long, short)
    return _MICROVOLTS.get(spelled)


def words_of(label: str) -> str:
    """`Accel_X1` as `accel x`."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label)
    return " ".join(re.findall(r"[^\W\d_]+", parted.casefold()))


def is_unit(text: str) -> bool:
    return re.fullmatch(_UNIT, text.strip("()[]")) is not None


def split_unit(heading: str) -> tuple[str, str]:
    """`Fp1 (uV)` as label and unit. In `Fp1_uV` the unit stays part of the label too."""
    if match := _BRACKETED_UNIT.fullmatch(heading):
        return match[1], match[2]
    match = _TRAILING_UNIT.fullmatch(heading)
    return heading, match[1] if match else ""
