"""What a study is: which methods run on which cases, and under what conditions."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any, TypeVar

from esr_core.errors import EsrError
from esr_core.methods import METHODS, find_method
from esr_core.signals import FUNCTIONS, NOISES, VARIANTS
from esr_core.support.checks import number, one_of, positive, whole_number
from esr_core.wavelets.transform import BOUNDARIES, check_wavelet

Value = TypeVar("Value")

PAPER_SNRS = (0.2, 1.0, 3.0)
SHORTEST, LONGEST = 16, 2**22
MOST_REPLICATIONS = 100_000
_SHARED_OPTIONS = ("wavelet", "sigma", "strength")


@dataclass(frozen=True)
class Case:
    """A test function in noise.

    Parameters
    ----------
    function : str
        "bumps", "blocks", "doppler" or "heavisine".
    n : int
        The number of samples.
    snr : float
        The noise has SD 7/`snr`.

    Examples
    --------
    >>> from esr_core.study import Case
    >>> print(Case("bumps", 512, 0.2))
    Bumps, n = 512, SNR 0.2
    """

    function: str
    n: int
    snr: float

    def __post_init__(self) -> None:
        one_of(self.function, "function", FUNCTIONS)
        if whole_number(self.n, "n", low=SHORTEST) > LONGEST:
            raise EsrError(f"n must be at most {LONGEST:,}, not {self.n:,}.")
        if not 1e-6 <= positive(number(self.snr, "snr"), "snr") <= 1e6:
            raise EsrError(f"snr must be between 1e-6 and 1e6, not {self.snr:g}.")

    def __str__(self) -> str:
        return f"{self.function.title()}, n = {self.n}, SNR {self.snr:g}"


@dataclass(frozen=True)
class Run:
    """One method on one case.

    Parameters
    ----------
    case : Case
        What is denoised.
    method : str
        A name with any options, such as "lpm:k=1.2:j0=3".
    label : str
        What tables call it.

    Examples
    --------
    >>> from esr_core.study import Case, Run, Study
    >>> run = Run(Case("bumps", 512, 1), "esr:j0=3", "ESR from level 3")
    >>> Study(runs=(run,)).settings(run)
    {'method': 'esr', 'wavelet': None, 'boundary': 'periodic', 'j0': 3}
    """

    case: Case
    method: str
    label: str

    def __post_init__(self) -> None:
        parse_method(self.method)


@dataclass(frozen=True, kw_only=True)
class Study:
    """Runs that share their noise. `plan_study` and `paper_study` make one.

    Parameters
    ----------
    runs : tuple of Run
        What is to be done.
    replications : int
        How often the noise is drawn, at least 2.
    seed : int
        The same seed gives the same results.
    wavelet : str, optional
        None leaves each method its own.
    boundary : str
        As for `denoise`.
    variant : str
        As for `donoho_johnstone`.
    noise : str
        A `kind` of `add_noise`.

    Examples
    --------
    >>> from esr_core.study import Case, Run, Study
    >>> Study(runs=(Run(Case("bumps", 512, 1), "esr", "Ours"),), replications=20).labels
    ('Ours',)
    """

    runs: tuple[Run, ...]
    replications: int = 100
    seed: int = 0
    wavelet: str | None = None
    boundary: str = "periodic"
    variant: str = "wavethresh"
    noise: str = "gaussian"

    def __post_init__(self) -> None:
        if whole_number(self.replications, "replications", low=2) > MOST_REPLICATIONS:
            raise EsrError(f"replications must be at most {MOST_REPLICATIONS:,}.")
        whole_number(self.seed, "seed")
        one_of(self.boundary, "boundary", BOUNDARIES)
        one_of(self.variant, "variant", VARIANTS)
        one_of(self.noise, "noise", NOISES)
        if self.wavelet is not None:
            check_wavelet(self.wavelet)

    @cached_property
    def cases(self) -> dict[Case, tuple[Run, ...]]:
        """Each case, with its runs."""
        cases: dict[Case, tuple[Run, ...]] = {}
        for run in self.runs:
            cases[run.case] = (*cases.get(run.case, ()), run)
        return cases

    @property
    def labels(self) -> tuple[str, ...]:
        return distinct(run.label for run in self.runs)

    def settings(self, run: Run) -> dict[str, Any]:
        """The keywords with which `denoise` does this run."""
        name, options = parse_method(run.method)
        return {"method": name, "wavelet": self.wavelet, "boundary": self.boundary, **options}


def plan_study(
    *,
    methods: Iterable[str] | None = None,
    functions: Iterable[str] = FUNCTIONS,
    sizes: Iterable[int] = (1024,),
    snrs: Iterable[float] = PAPER_SNRS,
    **conditions: Any,
) -> Study:
    """A study of every method on every combination of function, size and SNR.

    Parameters
    ----------
    methods : list of str, optional
        Names with any options, such as "lpm:k=1.2". By default, all methods.
    functions : list of str
        The test functions.
    sizes : list of int
        The numbers of samples.
    snrs : list of float
        The signal-to-noise ratios.
    **conditions
        Those of `Study`: `replications`, `seed`, `wavelet`, `boundary`, `variant` and `noise`.

    Examples
    --------
    >>> from esr_core.study import plan_study
    >>> study = plan_study(methods=["esr", "bams"], snrs=[1], replications=20)
    >>> len(study.cases), len(study.runs)
    (4, 8)
    """
    labelled = {_label(method): method for method in _some(methods, "method", METHODS)}
    cases = product(_some(functions, "function"), _some(sizes, "n"), _some(snrs, "SNR"))
    runs = [Run(Case(*case), text, label) for case in cases for label, text in labelled.items()]
    return Study(runs=tuple(runs), **conditions)


def parse_method(text: str) -> tuple[str, dict[str, Any]]:
    """The name and the options in a text such as "lpm:k=1.2:j0=3"."""
    name, *assignments = str(text).split(":")
    known = [*find_method(name).options, *_SHARED_OPTIONS]
    options = {}
    for assignment in assignments:
        option, _, value = assignment.partition("=")
        if not value or option in options:
            raise EsrError(f"Write each option of {text!r} once, with a value, as in lpm:k=1.2.")
        options[one_of(option, f"option of {name}", known)] = _number_or_word(value)
    return name, options


def distinct(values: Iterable[Value]) -> tuple[Value, ...]:
    """`values` in order, without repeats."""
    return tuple(dict.fromkeys(values))


def _some(values: Any, what: str, default: Iterable[Any] = ()) -> tuple[Any, ...]:
    values = default if values is None else values
    single = isinstance(values, str) or not isinstance(values, Iterable)
    if not (chosen := distinct([values] if single else values)):
        raise EsrError(f"Choose at least one {what}.")
    return chosen


def _label(method: str) -> str:
    name, options = parse_method(method)
    changes = ", ".join(f"{option}={value}" for option, value in options.items())
    return METHODS[name].label + (f" ({changes})" if changes else "")


def _number_or_word(text: str) -> float | str:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text
