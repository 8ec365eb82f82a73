"""The kind of channel that a label names, as files spell them. `kinds` has the last word."""

import re

from esr_core.recordings.labels import words_of

# All these patterns are sought in a label's lower-case words, which have lost their digits.
# These words outrank any other: EEG.Counter is a counter, and CQ.AF3 is no electrode.
_BOOKKEEPING = {
    "status": r"status|battery|(?<!air )(?<!water )quality|impedances?"
    r"|hsi|cq|^eq|head ?band ?on|eeg interpolated"
    r"|validation|checksum|rssi|poor ?signal|lead ?off|^(bat|batt|valid|dt|cms|drl)$",
    "trigger": r"trig(gers?)?|trg|sti|stim(ulus|uli)?|ttl|sync|digital|din|^gate$",
    "marker": r"mark(ers?)?|mk|mkr|mrk|events?|evt|annotations?|flags?|button",
    "counter": r"counter|^(id|cnt|(n )?seq|sequence)$"
    r"|(sample|packet|package|frame|row|seq) (no|nr|num|number|id|count|index|idx)",
    "time": r"^time$|time ?stamps?",
    "power": r"^pow|band ?power|(delta|theta|alpha|beta|gamma) (power|abs(olute)?|rel(ative)?)",
}
_BODY_SIGNALS = {
    "eog": r"[hvlrisu]?eog[a-z]{0,5}|[lr]oc|l[ou] ?c|eye ?(l|r|left|right)|(l|r|left|right) eye"
    r"|^(lo|io|so)$|electro ?oculo\w*",
    "ecg": r"e[ck]g[lr]?|e[ck]gbit|electro ?cardio\w*|^(lead )?(ii|iii|a ?v[rlf]|ml ?i{1,3})$",
    "emg": r"[slr]?emg[lr]?|emgbit|chin[lrz]?|(sub)?mental(is)?|[lr]?leg|tib(ial(is)?)?|^[lr]at$"
    r"|masseter|electro ?myo\w*",
    "resp": r"resp(iration|iratory)?|rsp|(air ?|c)flow|^flow( patient)?$|nasal|oronasal|cannula"
    r"|thermistor|thor(ax|acic)?|chest|abd(o|omen|ominal)?|effort|snor(e|ing)|breath(ing)?|pzt",
    "ppg": r"ppg|pleth(ysmogra\w+)?|bvp",
    "eda": r"eda|gsr|skin conductance",
    "meg": r"meg",
}
_OTHERS = {
    "trigger": r"photic",
    "motion": r"acc(el(erometer|eration)?)?[xyz]?|gyro?(scope)?[xyz]?|magnetometer|mag ?[xyz]"
    r"|^mot|imu|quat(ernion)?",
    "auxiliary": r"aux|analog channel|not used|unused|^other$",
    "hypnogram": r"hypno(gram)?|(sleep ?)?stag(es?|ing)",
    "trend": r"s[ap] ?o|osat|hr|bpm|(heart|pulse|resp(iration|iratory)?|breath(ing)?) ?rate"
    r"|body ?pos(ition)?|^(attention|medit?ation|blink strength|trend)$"
    r"|^pm (attention|engagement|excitement|long ?term|stress|relaxation|interest|focus)",
    "statistic": r"(n|no|num|number)( of)? ?(days|obs(ervations)?|stations)|unc|uncertainty"
    r"|s(t|td)? ?dev|std ?err(or)?|standard (deviation|error)|(^|(?<= ))(sd|std|[xy]?err)$",
    "calendar": r"^(decimal |frac(tional)? )?(years?|yr|yyyy|months?|mon?|days?|doy|weeks?|date"
    r"|hour|minute|jahr|monat|tag|année|mois|jour|año|mes|día|day of (year|week|month))$",
    "axis": r"^(latitude|longitude|wave ?(length|number)s?|raman shift)( \w{1,2})?$",
}
# These are also the names of real signals, such as a pulse wave or a refractive index.
DOUBTFUL = {
    "status": re.compile(r"\binterpolated\b"),
    "counter": re.compile(r"\b(index|idx)\b"),
    "trend": re.compile(r"^(pr|pulse|ibi|rr|rri|bursts?|suppr(ession)?|bsr)$|\bpos(ition)?\b"),
}
BAND = re.compile(r"\b(?:low|high|mid|l|h)?(delta|theta|alpha|beta|gamma)\b")

# These name a class only when alone: "Trial 3" and "Subject B" are signals.
_CLASS = re.compile(
    r"(labels?|class|target|condition|trial|epoch|subject|participant|session|run|block|group)"
    r"([ _.]?(id|no|nr|num|number|label))?"
)
# What follows a type is a site, as in "EEG ACC1" of the anterior cingulate, but for these words.
_TYPED = re.compile(r"(eeg|eog|ecg|ekg|emg|exg)\b")
_UNTYPED = re.compile(
    r"\b(mark|trig|status|event|counter|interpolated|battery|quality|cq|photic|accel|gyro|sp o"
    r"|rate|time ?stamp|power)"
)
# Nihon Kohden marks its bookkeeping channels with a dollar.
_REFERENCE_MARK = re.compile(r"(pol )?\$\w+")
_SITE = r"(?:fp|af[fp]?|f[ct]?|ff[ct]|fcc|ftt|c|ccp|cpp?|t|ttp|tpp?|p|ppo|poo?|o|oi|i|n|cb|sp)"
_ELECTRODE = re.compile(
    rf"(?:(?:raw|pol|ch\d*)[ _.:-]+)?(?:{_SITE}(?:z|10|[1-9])h?|[am][12])"
    r"(?:[ _.]*[-:/_(][ _]*[^\W_]{1,8}\)?| ref| avg?){0,2}[. ]*"
)
# Temperatures, pressures and oxygen have such names too.
_COMMON_NAME = re.compile(r"[a-z][12]|[int]\d+|sp\d")
_PSG_EYE = re.compile(r"e[12] ?[-:] ?([am][12]|fpz)")


def _compiled(table: dict[str, str]) -> list[tuple[str, re.Pattern[str]]]:
    return [(kind, re.compile(rf"\b({words})\b")) for kind, words in table.items()]


_FIRST, _BODY, _LAST = map(_compiled, (_BOOKKEEPING, _BODY_SIGNALS, _OTHERS))


def kind_of_label(label: str) -> str:
    """The kind that a label names by itself, or "signal" if it names none."""
    plain, words = label.strip().casefold(), words_of(label)

    def first(table: list[tuple[str, re.Pattern[str]]]) -> str | None:
        return next((kind for kind, pattern in table if pattern.search(words)), None)

    if _CLASS.fullmatch(plain):
        return "class"
    if _REFERENCE_MARK.fullmatch(plain):
        return "marker"
    if _PSG_EYE.fullmatch(plain.removeprefix("eeg ")):
        return "eog"
    if _TYPED.match(words) and not _UNTYPED.search(words):
        return first(_BODY) or ("eeg" if words.startswith("eeg") else "signal")
    if kind := first(_FIRST):
        return kind
    body, other = first(_BODY), first(_LAST)
    # SD1 and UNC2 are contacts of implanted electrodes.
    if other == "statistic" and plain[-1].isdigit():
        other = None
    # "Resp rate" and "Chest acc x" are what their last words say, but "Aux EMG" is EMG.
    if other and other != "auxiliary":
        return other
    if body:
        return body
    if re.search(r"\b(s?eeg|eegbit|ieeg|ecog)\b", words) or is_electrode(label):
        return "signal" if _COMMON_NAME.fullmatch(plain) else "eeg"
    return other or "signal"


def is_electrode(label: str) -> bool:
    """Whether a label is a site of the 10-5 system, such as `Fp1.`, `C3-M2` or `RAW_TP9`."""
    return _ELECTRODE.fullmatch(label.strip().casefold()) is not None
