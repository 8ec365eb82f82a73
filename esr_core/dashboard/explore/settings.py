"""What an Explore link can hold, and the arguments of `denoise` that it stands for."""

import math
from collections.abc import Mapping

from esr_core.dashboard.live.links import (
    SWITCH,
    ByLevel,
    Fields,
    Nested,
    Number,
    OneOf,
    State,
    Text,
)
from esr_core.elicitation import fit_esr
from esr_core.methods import METHODS
from esr_core.risk import NOISE_LAWS
from esr_core.signals import FUNCTIONS, NOISES, VARIANTS
from esr_core.teaching.knobs import LIMITS, MOVES, Knob
from esr_core.wavelets.transform import BOUNDARIES, WAVELETS

UPLOAD = "upload"
SIZES = tuple(2**power for power in range(7, 14))
SHORTEST, LONGEST = 16, SIZES[-1]
# Symbol and meaning of each hyperparameter.
KNOBS = {
    "alpha": ("α", "chance of a zero"),
    "beta": ("β", "largest coefficient"),
    "lam": ("λ", "trust in the data"),
}
SCOPES = {"together": "all levels in step", "level": "this level alone", "all": "one value for all"}
VIEWS = {
    "levels": "Coefficients",
    "values": "By level",
    "posterior": "Posterior",
    "map": "MSE map",
    "residual": "Residual",
}
VARIANT_LABELS = {"wavethresh": "As in the paper", "original": "Donoho–Johnstone"}
SIGMAS = {"sd": "Sample SD", "mad": "MAD", "per-level": "Per level", "varying": "Varying σ(t)"}
MAPS = ("alpha-lam", "alpha-beta", "beta-lam")
PINS = ("pin", "pin2", "pin3", "pin4")
_SAMPLE_NUMBER = Number(None, 0, 1e12, whole=True)
_ANY = Number(None, -1e300, 1e300)

# What a pin remembers: everything about the rule, and nothing about the signal.
RULE_FIELDS: Fields = {
    "method": OneOf("esr", METHODS),
    "wavelet": OneOf("db10", WAVELETS),
    "boundary": OneOf("periodic", BOUNDARIES),
    **{name: ByLevel(Number(None, *LIMITS[name])) for name in KNOBS},
    "alpha_shift": Number(0, -50, 50),
    "beta_factor": Number(1, 1e-22, 1e22),
    "lam_factor": Number(1, 1e-22, 1e22),
    "j0": Number(0, 0, 12, whole=True),
    "ell": Number(1, 1, 100),
    "gamma": Number(2, 0.01, 10),
    "c": Number(1, 0, 1000),
    "tau": Number(2, 0.001, 1000),
    "sigma": OneOf("sd", SIGMAS),
    "known_sigma": Number(None, 1e-30, 1e30),
    # Links have always left `strength` out of the ESR, so there it has another name.
    "sigma_times": Number(1, 0.01, 100),
    "strength": Number(1, 0.01, 100),
}
# Each is carried out once, and is then gone from the link.
COMMANDS: Fields = {
    **{f"set_{name}": Text(32) for name in KNOBS},
    "do": OneOf(None, ("pin", "tune")),
    "centre": _SAMPLE_NUMBER,
    "from_x": _ANY,
    "to_x": _ANY,
    "first": Number(None, 1, 1e12, whole=True),
}
FIELDS: Fields = {
    "signal": OneOf("doppler", (*FUNCTIONS, UPLOAD)),
    "n": OneOf(2048, SIZES),
    "snr": Number(3, 0.01, 1000),
    "seed": Number(1, 0, 999_999, whole=True),
    "variant": OneOf(VARIANTS[0], VARIANTS),
    "noise": OneOf("gaussian", NOISES),
    "channel": _SAMPLE_NUMBER,
    "start": _SAMPLE_NUMBER,
    "length": Number(LONGEST, SHORTEST, LONGEST, whole=True),
    **RULE_FIELDS,
    "scope": OneOf("together", SCOPES),
    "level": Number(None, 0, 12, whole=True),
    "k": _SAMPLE_NUMBER,
    "law": OneOf("gaussian", NOISE_LAWS),
    "band": Number(0, 0, 0.999),
    "estimate": SWITCH,
    "hard": SWITCH,
    "soft": SWITCH,
    "adaptive": SWITCH,
    "eta": Number(None, 0, 1e30),
    **{pin: Nested(RULE_FIELDS) for pin in PINS},
    **{f"{pin}_name": Text(24) for pin in PINS},
    "view": OneOf("levels", VIEWS),
    "d": Number(None, -1e30, 1e30),
    "map": OneOf(MAPS[0], MAPS),
    **COMMANDS,
}
# Values in one signal's unit, or places in it, would not suit another.
OF_ONE_SIGNAL = ("beta", "lam", "known_sigma", "eta", "d", "level", "k", "channel", "start")


def has_knobs(state: State) -> bool:
    """Whether the method is tuned by α, β and λ."""
    return METHODS[state["method"]].fit is fit_esr


def knobs(state: State, count: int) -> dict[str, Knob]:
    """On a signal of `count` levels. Values for levels that it lacks are left out."""
    return {name: _knob(state, name, count) for name in KNOBS} if has_knobs(state) else {}


def _knob(state: State, name: str, count: int) -> Knob:
    given, move = state[name], state[MOVES[name]]
    if isinstance(given, float):
        return Knob(name, given)
    values = {j % count: value for j, value in given or () if -count <= j < count}
    return Knob(name, tuple(sorted(values.items())), move if name == "alpha" else math.log(move))


def as_state(options: Mapping[str, object]) -> State:
    """Keywords of `denoise`, as a link holds them."""
    return {
        name: tuple(value.items()) if isinstance(value, Mapping) else value
        for name, value in options.items()
    }


def fit_options(state: State) -> State:
    """The arguments of `denoise`, apart from the knobs."""
    options = {name: state[name] for name in ("method", "wavelet", "boundary")}
    if has_knobs(state):
        options |= {name: state[name] for name in ("j0", "ell", "gamma", "c", "tau", "sigma")}
        options["strength"] = state["sigma_times"]
    else:
        # The other methods have estimates of their own for a single σ.
        sigma = None if state["sigma"] in ("sd", "mad") else state["sigma"]
        options |= {"sigma": sigma, "strength": state["strength"]}
    return {**options, "sigma": state["known_sigma"] or options["sigma"]}
