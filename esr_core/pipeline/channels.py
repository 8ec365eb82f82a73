"""Takes each channel through its method, and gathers the results."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from esr_core.errors import EsrError
from esr_core.pipeline.diagnosis import diagnose
from esr_core.pipeline.estimate import Estimate, Noisy, Request, Shrinkage
from esr_core.pipeline.findings import Finding, commonest_remedy, said_once
from esr_core.pipeline.inputs import Form
from esr_core.pipeline.request import FEWEST_SAMPLES, checked_span
from esr_core.results import BY_SAMPLE, DenoiseResult, Level
from esr_core.support.checks import FloatArray
from esr_core.support.threads import in_pieces
from esr_core.wavelets.gaps import bridge, find_holes

# A result, and what was found in each of its channels, by the channel's name.
Outcome = tuple[DenoiseResult, list[tuple[str, Finding]]]


@dataclass(frozen=True)
class Job:
    """One call of `denoise`. Only a `report` has levels and a residual."""

    request: Request
    window: range
    form: Form
    report: bool

    def result(self, y: FloatArray, doubts: tuple[str, ...] = ()) -> DenoiseResult:
        """`y` has time on its last axis. The result has it where the input had."""
        if y.ndim == 1:
            result, _ = self._alone(y, self._prepared(y, ""), "")
        else:
            result, _ = self._several(y, ())
        arrays: dict[str, Any] = {
            name: self.form.as_given(values) for name, values in _arrays(result).items()
        }
        return replace(result, **arrays, warnings=doubts + result.warnings, _form=self.form)

    def _several(self, y: FloatArray, place: tuple[int, ...]) -> Outcome:
        if y.ndim > 2:
            return _gathered([self._several(part, (*place, i)) for i, part in enumerate(y)])
        names = self.form.channel_names or [
            str((*place, index) if place else index) for index in range(len(y))
        ]
        prepared = map(self._prepared, y, names)
        if self.request.joint:
            return _gathered(list(self._together(y, list(prepared), names)))
        return _gathered(list(map(self._alone, y, prepared, names)))

    def _prepared(self, y: FloatArray, name: str) -> Noisy | Finding:
        """The channel as a method takes it, or the reason to leave it unchanged."""
        try:
            span = checked_span(y)
        except EsrError as error:
            raise _in_channel(name, error) from None
        holes = find_holes(y)
        usable = y.size if holes is None else y.size - np.count_nonzero(holes)
        if not span > 0 or usable < FEWEST_SAMPLES:
            return Finding(_why_unchanged(y, span))
        return Noisy(y if holes is None else bridge(y, holes), span, self.window, holes)

    def _alone(self, y: FloatArray, noisy: Noisy | Finding, name: str) -> Outcome:
        if isinstance(noisy, Finding):
            return self._outcome(y, self._unchanged(y), noisy, name)
        try:
            estimate = self.request.method.run(noisy, self.request)
        except EsrError as error:
            raise _in_channel(name, error) from None
        return self._finished(y, noisy, estimate, name)

    def _together(
        self, y: FloatArray, prepared: list[Noisy | Finding], names: list[str]
    ) -> Iterator[Outcome]:
        usable = [each for each in prepared if isinstance(each, Noisy)]
        rows = self.request.method.run(Noisy.stacked(usable), self.request).rows if usable else ()
        estimates = iter(rows)
        for row, noisy, name in zip(y, prepared, names, strict=True):
            if isinstance(noisy, Noisy):
                yield self._finished(row, noisy, next(estimates), name)
            else:
                yield self._alone(row, noisy, name)

    def _finished(self, y: FloatArray, noisy: Noisy, estimate: Estimate, name: str) -> Outcome:
        part = slice(self.window.start, self.window.stop)
        signal, half_width, local_sigma = estimate.signal, estimate.half_width, estimate.local_sigma
        levels = _levels(estimate.levels(), self.request.method.name) if self.report else ()
        if noisy.holes is not None:
            holes = noisy.holes[part]
            np.copyto(signal, y[part], where=holes)
            for spread in (half_width, local_sigma):
                if spread is not None:
                    # Zero in a flat stretch, and NaN in a gap.
                    np.copyto(spread, 0 * y[part], where=holes)
        result = DenoiseResult(signal, estimate.sigma.item(), levels, local_sigma=local_sigma)
        if half_width is not None:
            result = replace(result, lower=signal - half_width, upper=signal + half_width)
        if self.request.is_eeg:
            return result, []
        finding = diagnose(noisy, y[part], signal, result.sigma, self.request)
        return self._outcome(y, result, finding, name)

    def _unchanged(self, y: FloatArray) -> DenoiseResult:
        same = y[self.window.start : self.window.stop]
        varies = self.request.sigma == "varying"
        result = DenoiseResult(same.copy(), 0.0, local_sigma=0 * same if varies else None)
        return (
            replace(result, lower=same.copy(), upper=same.copy()) if self.request.band else result
        )

    def _outcome(
        self, y: FloatArray, result: DenoiseResult, finding: Finding | None, name: str
    ) -> Outcome:
        if self.report:
            result = replace(result, residual=_difference(y, result.signal))
        if finding is None:
            return result, []
        return replace(result, warnings=(str(finding),), remedy=finding.remedy), [(name, finding)]


def _gathered(outcomes: list[Outcome]) -> Outcome:
    parts = [result for result, _ in outcomes]
    findings = [finding for _, found in outcomes for finding in found]
    arrays: dict[str, Any] = {
        name: np.array([getattr(part, name) for part in parts]) for name in _arrays(parts[0])
    }
    whole = replace(
        parts[0],
        **arrays,
        sigma=np.array([part.sigma for part in parts]),
        levels=(),
        warnings=said_once(findings),
        remedy=commonest_remedy([finding for _, finding in findings]),
        channels=tuple(
            replace(part, **{name: values[index] for name, values in arrays.items()})
            for index, part in enumerate(parts)
        ),
    )
    return whole, findings


def _arrays(result: DenoiseResult) -> dict[str, Any]:
    found = {name: getattr(result, name) for name in BY_SAMPLE}
    return {name: values for name, values in found.items() if values is not None}


def _difference(a: FloatArray, b: FloatArray) -> FloatArray:
    difference = np.empty(a.size)

    def fill(part: slice) -> None:
        np.subtract(a[part], b[part], out=difference[part])

    in_pieces(fill, a.size)
    return difference


def _in_channel(name: str, error: EsrError) -> EsrError:
    return EsrError(f"Channel {name}: {error}") if name else error


def _levels(shrinkage: Shrinkage, method: str) -> tuple[Level, ...]:
    return tuple(
        Level(
            j=j,
            method=method,
            sigma=shrinkage.sigmas[j].item(),
            parameters={
                name: np.asarray(value).item()
                for name, value in shrinkage.parameters.get(j, {}).items()
            },
            before=before,
            after=shrinkage.after.get(j, before),
            scale=shrinkage.scales[j] if shrinkage.scales else 1.0,
        )
        for j, before in enumerate(shrinkage.data.details)
    )


def _why_unchanged(y: FloatArray, span: float) -> str:
    if np.isnan(span):
        return "Nothing was removed: every sample is missing"
    if span > 0 and np.count_nonzero(~np.isnan(y)) < FEWEST_SAMPLES:
        return f"Nothing was removed: it takes {FEWEST_SAMPLES} samples to tell noise from signal"
    return "Nothing was removed: the signal is flat, so it holds no noise"
