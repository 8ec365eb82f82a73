"""What `denoise` is given, as an array with time on its last axis, and the way back."""

import sys
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from esr_core.errors import EsrError
from esr_core.pipeline.request import FEWEST_SAMPLES
from esr_core.support.checks import FloatArray, as_floats

_MOST_CHANNELS_A_SAMPLE = 8


@dataclass(frozen=True, eq=False)
class Form:
    """Where the input had its time axis and, if it came from pandas, its index and names."""

    axis: int = -1
    # A Series' index, or a DataFrame's index and columns.
    labels: tuple[Any, ...] = ()
    name: Any = None

    @property
    def channel_names(self) -> list[str] | None:
        return [str(each) for each in self.labels[-1 - self.axis]] if self.labels[1:] else None

    def time_last(self, values: FloatArray) -> FloatArray:
        return np.moveaxis(values, self.axis, -1)

    def as_given(self, values: FloatArray) -> FloatArray:
        return np.moveaxis(values, -1, self.axis)

    def to_pandas(self, values: FloatArray) -> Any:
        import pandas as pd

        if values.ndim > 2:
            raise EsrError(f"pandas holds one or two axes, and this result has {values.ndim}.")
        if values.ndim == 1:
            return pd.Series(values, *self.labels, name=self.name, copy=True)
        return pd.DataFrame(values, *self.labels, copy=True)


def checked_input(y: Any, axis: object) -> tuple[FloatArray, Form, tuple[str, ...]]:
    """The samples with time last, their form, and a warning if the time axis is in doubt."""
    if hasattr(y, "apply_function"):
        raise EsrError(
            "This is an object of MNE, not an array. Use its own method: "
            "apply_function(lambda data: denoise(data).signal, channel_wise=False)."
        )
    if type(y).__module__ == "esr_core.recordings.model":
        raise EsrError(
            f"This is a {type(y).__name__}, not an array. Pass one channel's samples, as in "
            "recording.channels[0].samples, or use denoise_file for the whole file."
        )
    # Whoever passes a pandas object has imported pandas, and nobody else should wait for it.
    pandas = sys.modules.get("pandas")
    is_pandas = isinstance(y, (getattr(pandas, "Series", ()), getattr(pandas, "DataFrame", ())))
    labels, name = (), None
    if is_pandas:
        labels, name, y = tuple(y.axes), y.name if y.ndim == 1 else None, _from_pandas(y)
    y = as_floats(y, "The signal")
    if y.size == 0:
        raise EsrError("The signal is empty.")
    if y.ndim == 0:
        raise EsrError("The signal must be an array of samples, not one number, of shape ().")
    if is_pandas and isinstance(axis, str):
        axis = {"index": 0, "columns": 1}.get(axis, axis)
    if axis is None and labels[1:] and len(y) > y.shape[1]:
        axis = 0
    if axis is None:
        return y, Form(-1, labels, name), _doubts(y.shape)
    if not isinstance(axis, Integral) or not -y.ndim <= int(axis) < y.ndim:
        raise EsrError(
            f"axis must be a whole number from {-y.ndim} to {y.ndim - 1} for a signal of shape "
            f"{y.shape}, not {axis!r}."
        )
    form = Form(int(axis) % y.ndim - y.ndim, labels, name)
    return np.ascontiguousarray(form.time_last(y)), form, ()


def _from_pandas(table: Any) -> FloatArray:
    from pandas.api.types import is_numeric_dtype

    columns = []
    for name, column in table.items() if table.ndim == 2 else [(None, table)]:
        what = "The signal" if table.ndim == 1 else f"Column {name!r}"
        if is_numeric_dtype(column) and column.dtype.kind != "c":
            columns.append(column.to_numpy(dtype=float, na_value=np.nan))
        elif table.ndim == 2 and column.dtype.kind in "mM":
            raise EsrError(f"{what} holds times. Make it the index, with set_index({name!r}).")
        else:
            columns.append(as_floats(column.to_numpy(), what))
    return np.array(columns).T if table.ndim == 2 else columns[0]


def _doubts(shape: tuple[int, ...]) -> tuple[str, ...]:
    """Refuses, or warns of, a shape that suggests that time is not on the last axis."""
    channels, samples = max(shape[:-1], default=0), shape[-1]
    if channels <= samples or (len(shape) > 2 and samples >= FEWEST_SAMPLES):
        return ()
    taken = f"{channels} channels of {samples} samples each"
    if samples < FEWEST_SAMPLES or channels > samples * _MOST_CHANNELS_A_SAMPLE:
        raise EsrError(
            f"This would be {taken}. Say where time runs, as in axis={shape.index(channels)}, "
            "or pass the transpose."
        )
    return (f"This was taken as {taken}. If time runs down the rows, pass axis=0.",)
