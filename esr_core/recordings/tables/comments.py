"""What the lines above a table say about its rate and unit."""

import re
from collections.abc import Sequence

_NUMBER = r"(\d{1,9}(?:[.,]\d{1,15})?(?:e[-+]?\d\d?)?)"
_BETWEEN = r"(?:[\s:=,;|\"~]|\bis\b|\bof\b|\bat\b|\bin\b|eeg_){0,40}"
_RATE_NAME = (
    r"sampl(?:e|ing)[ _-]?(?:rate|freq(?:uency)?)|samples per second|sampled|sampling|srate|sfreq"
    r"|fs|sr|^\W{0,9}(?:rate|frequency|time(?=:\d+hz))|abtast(?:rate|frequenz)"
    r"|(?:fr[ée]quence|taux) d.[ée]chantillonnage|(?:frecuencia|tasa) de muestreo"
    r"|(?:taxa|frequ[êe]ncia) de amostragem|frequenza di campionamento"
)
_RATE = re.compile(
    rf"(?<![a-z])(?:{_RATE_NAME})(?:[ _]?(?:in )?[(\[]?(k?hz)[)\]]?)?{_BETWEEN}{_NUMBER}"
    r"(?![\d:/])[ ,;\t]?(k?hz|[mµμu]?s\b|bits?\b)?",
    re.IGNORECASE,
)
_INTERVAL = re.compile(
    rf"(?:sampl(?:e|ing)[ _-]?(?:interval|period)|\bdt\b|\binterval){_BETWEEN}{_NUMBER} ?"
    r"([mµμu]?)s(?:ec(?:onds?)?)?\b",
    re.IGNORECASE,
)
_PER_SAMPLE = re.compile(rf"(?<![\d.,]){_NUMBER} ?([mµμu]?)s(?:ec)?/sample", re.IGNORECASE)
_UNIT = re.compile(
    r"\bunits?\b[\s:=,;\"]{1,9}([nmuµμ]?V)\b|\b((?:micro|milli)volts?)\b|\bin ([mµμu]V)\b",
    re.IGNORECASE,
)


def rates_in(line: str) -> list[float]:
    rates = [
        _value(number, after) * (1000 if "k" in (before + after).lower() else 1)
        for before, number, after in _RATE.findall(line)
        if not after or after.lower().endswith("hz")
    ]
    for number, prefix in _INTERVAL.findall(line) + _PER_SAMPLE.findall(line):
        seconds = float(number.replace(",", ".")) * {"": 1, "m": 1e-3}.get(prefix.lower(), 1e-6)
        rates.append(float(f"{1 / seconds:.12g}") if seconds else 0)
    return [rate for rate in rates if 1e-9 < rate < 1e12]


def _value(number: str, unit: str) -> float:
    if re.fullmatch(r"[1-9]\d?,\d{3}", number) and unit.lower() != "khz":
        return float(number.replace(",", ""))
    return float(number.replace(",", "."))


def stated_rate(lines: Sequence[str], warnings: list[str]) -> float | None:
    rates = list(dict.fromkeys(rate for line in lines for rate in rates_in(line)))
    if len(rates) > 1:
        listed = " and ".join(f"{rate:g} Hz" for rate in rates[:4])
        warnings.append(f"The comments give several rates ({listed}), so none of them is used.")
    return rates[0] if len(rates) == 1 else None


def stated_unit(lines: Sequence[str]) -> str:
    units = {"".join(groups) for line in lines for groups in _UNIT.findall(line)}
    short = {re.sub("(?i)microvolts?", "uV", re.sub("(?i)millivolts?", "mV", u)) for u in units}
    return short.pop() if len(short) == 1 else ""
