"""What an Explore link can hold."""

from esr_core.dashboard.live.links import SWITCH, Fields, Nested, Number, OneOf, State
from esr_core.elicitation import fit_esr
from esr_core.methods import METHODS
from esr_core.risk import NOISE_LAWS
from esr_core.signals import FUNCTIONS, VARIANTS
from esr_core.wavelets.transform import BOUNDARIES, WAVELETS

UPLOAD = "upload"
SIZES = tuple(2**power for power in range(7, 14))
# Symbol and meaning of each hyperparameter.
KNOBS = {
    "alpha": ("α", "chance of a zero"),
    "beta": ("β", "largest coefficient"),
    "lam": ("λ", "trust in the data"),
}
VIEWS = {"levels": "Coefficients", "posterior": "Posterior", "map": "MSE map"}
VARIANT_LABELS = {"wavethresh": "As in the paper", "original": "Donoho–Johnstone"}
MAPS = ("alpha-lam", "alpha-beta", "beta-lam")

# What a pin remembers: everything about the rule, and nothing about the signal.
RULE_FIELDS: Fields = {
    "method": OneOf("esr", METHODS),
    "wavelet": OneOf("db10", WAVELETS),
    "boundary": OneOf("periodic", BOUNDARIES),
    "alpha": Number(None, 0, 0.999999),
    "beta": Number(None, 1e-30, 1e30),
    "lam": Number(None, 1e-60, 1e60),
    "j0": Number(0, 0, 12, whole=True),
    "ell": Number(1, 1, 100),
    "gamma": Number(2, 0.01, 10),
    "c": Number(1, 0, 1000),
    "tau": Number(2, 0.001, 1000),
    "sigma": OneOf("sd", ("sd", "mad")),
    "strength": Number(1, 0.01, 100),
}
FIELDS: Fields = {
    "signal": OneOf("doppler", (*FUNCTIONS, UPLOAD)),
    "n": OneOf(2048, SIZES),
    "snr": Number(3, 0.01, 1000),
    "seed": Number(1, 0, 999_999, whole=True),
    "variant": OneOf(VARIANTS[0], VARIANTS),
    **RULE_FIELDS,
    "level": Number(None, 0, 12, whole=True),
    "law": OneOf("gaussian", NOISE_LAWS),
    "hard": SWITCH,
    "soft": SWITCH,
    "adaptive": SWITCH,
    "eta": Number(None, 0, 1e30),
    "pin": Nested(RULE_FIELDS),
    "view": OneOf("levels", VIEWS),
    "d": Number(None, -1e30, 1e30),
    "map": OneOf(MAPS[0], MAPS),
}
# Values set for a test function would not suit an upload's scale. These are pairs, because a
# dict in a component's data makes Streamlit import pandas, which delays the first plot.
WHEN_UPLOADED = (
    ("signal", UPLOAD),
    ("boundary", "symmetric"),
    *((name, None) for name in ("beta", "lam", "eta", "d", "level", "pin")),
)


def has_knobs(state: State) -> bool:
    """Whether the method is tuned by α, β and λ."""
    return METHODS[state["method"]].fit is fit_esr


def by_hand(state: State) -> dict[str, float]:
    return {name: state[name] for name in KNOBS if has_knobs(state) and state[name] is not None}


def fit_options(state: State) -> State:
    """The arguments of `denoise`, apart from values set by hand."""
    own = ("j0", "ell", "gamma", "c", "tau", "sigma") if has_knobs(state) else ("strength",)
    return {name: state[name] for name in ("method", "wavelet", "boundary", *own)}
