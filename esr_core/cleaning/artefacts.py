"""Eye, muscle and electrode artefacts: the paper's model turned round."""

import numpy as np
import scipy

from esr_core.cleaning.background import learn_background
from esr_core.cleaning.blinks import find_blinks
from esr_core.cleaning.grouping import grouped
from esr_core.cleaning.octaves import CELLS, blurred, hop_length, make_octaves, on_cells
from esr_core.cleaning.repairs import Repair
from esr_core.cleaning.sites import Montage
from esr_core.cleaning.sources import find_maps, taper
from esr_core.support.checks import FloatArray

PAD = 4
ACTIVE = 2.0
ACTIVE_C = 4.0
CLEAR = 14.0
NOISE = 1.5
BNOISE = 1.0
GPOW = 1.0
GW = 0.7
ROUGH = 0.5
EYE = 0.8
FAST = 0.3
GIANT = 22.0
LAST = 2.5
DEBUG = None


def find_artefacts(
    rows: FloatArray, rate: float, montage: Montage, *, strong: bool
) -> list[Repair]:
    count, size = rows.shape
    hop = hop_length(rate)
    hops = scipy.fft.next_fast_len(-(-size // hop) + 2 * PAD, real=True)
    ends = rows[:, :hop].mean(axis=1), rows[:, -hop:].mean(axis=1)
    level = rows - np.linspace(*ends, size, axis=1)
    padded = np.pad(level, ((0, 0), (PAD * hop, (hops - PAD) * hop - size)), "symmetric")
    octaves = make_octaves(hop, hops)
    inside = slice(PAD * CELLS, PAD * CELLS + size * CELLS // hop)
    bands = learn_background(padded, octaves, inside)
    blinks = find_blinks(bands, octaves, montage, inside)
    excess = np.array([band.excess for band in bands])
    centres = octaves.centres
    active = excess.max(axis=0) > ACTIVE + ACTIVE_C / np.sqrt(count)
    active = scipy.ndimage.maximum_filter1d(active, 3 * CELLS)
    middle = excess[(centres >= 4) & (centres <= 16)].max(axis=0)
    middle = middle * (excess[centres >= 32].max(axis=0, initial=0) < 2 * middle)
    lasting = scipy.ndimage.percentile_filter(middle, 15, 6 * CELLS) > LAST
    lasting = scipy.ndimage.maximum_filter1d(lasting, 7 * CELLS)
    slow = sum(
        band.covariance / band.covariance.trace() for band in bands if 1 <= band.centre <= 16
    )
    smooth = np.linalg.inv(slow + 0.2 * slow.diagonal().mean() * np.eye(count))
    usual = np.sqrt(np.median(sum(band.covariance.diagonal() for band in bands)))
    local = make_octaves(hop, 6)
    found = []
    for at in range(PAD, PAD + -(-size // hop) + 1):
        blinking = blinks is not None and (np.abs(blinks.times - at) < 1.6).any()
        if not blinking and not active[at * CELLS]:
            continue
        maps, known = find_maps(bands, at, blinks.map if blinking else None)
        if not known:
            continue
        shrunk, powers, peaks, fast = [], [], [], 0
        for band in bands:
            weighted = band.precision @ maps
            gram = maps.T @ weighted
            noise = np.linalg.inv(gram + 1e-3 * np.diag(gram.diagonal()))
            y = (noise @ weighted.T) @ band.samples[:, (at - 2) * band.step : (at + 2) * band.step]
            ratio = (
                blurred(on_cells(y**2, band.step), band.seconds * GW) / noise.diagonal()[:, None]
            )
            ratio = np.maximum(ratio[:, CELLS : 3 * CELLS], 1e-9)
            over = np.array([BNOISE if k == "blink" else NOISE for k in known])[:, None]
            gain = np.maximum(1 - (over / ratio) ** GPOW, 0)
            y = (
                y[:, band.step : 3 * band.step]
                * np.repeat(gain, band.step // CELLS, axis=1)
                * taper(band.step)
            )
            shrunk.append(np.pad(y, ((0, 0), (2 * band.step,) * 2)))
            powers.append((y**2).mean(axis=1))
            peaks.append((ratio * (taper(CELLS) > 0.3)).max(axis=1))
            if band.centre >= 32:
                fast = fast + ratio * noise.diagonal()[:, None]
        waves = local.merge(shrunk)
        powers, peaks = np.array(powers).T + 1e-300, np.array(peaks).T
        for scalp, wave, atom, power, peak, quick in zip(
            maps.T,
            waves,
            known,
            powers,
            peaks,
            fast + np.zeros((len(known), 2 * CELLS)),
            strict=True,
        ):
            f: dict = {"at": at - PAD, "atom": atom, "peak": peak.max(), "n": len(known)}
            f["fast"] = power[centres >= 32].sum() / power.sum()
            f["beta"] = power[centres >= 16].sum() / power.sum()
            f["long"] = quick.sum() / (quick.max() + 1e-300) / CELLS
            centred = scalp - np.median(scalp) if count > 3 else scalp
            f["one"] = (centred**2).max() / (centred**2).sum()
            f["rough"] = scalp @ smooth @ scalp / (scalp @ scalp) / smooth.diagonal().mean()
            f["size"] = np.abs(wave).max() / usual
            f["eye"] = 0
            if montage.is_known and montage.known.sum() > 2:
                fields, seen = montage.eye_fields, scalp[montage.known]
                if len(seen) >= 8 and not montage.is_bipolar:
                    fields, seen = fields - fields.mean(axis=0), seen - seen.mean()
                if np.abs(fields[:, 0]).max() < 0.5:
                    fields = fields[:, 1:]
                f["eye"] = np.sum((fields @ np.linalg.lstsq(fields, seen, rcond=None)[0]) ** 2) / (
                    seen @ seen
                )
            steady = lasting[at * CELLS]
            if atom == "blink":
                kind = "blink"
            elif f["fast"] > FAST and f["long"] > 0.45:
                kind = "muscle"
            elif f["one"] > 0.85 and (count >= 8 or (f["size"] > GIANT and not steady)):
                kind = "electrode"
            elif f["eye"] > EYE and f["beta"] < 0.1:
                kind = "eye"
            elif (count >= 8 and f["rough"] > ROUGH) or (
                f["size"] > GIANT and count < 8 and not steady
            ):
                kind = "motion"
            else:
                kind = "outlier" if strong and not steady else "brain"
            f["kind"] = kind
            if DEBUG is not None:
                DEBUG.append(
                    f
                    | {"map": scalp, "wave": wave, "start": (at - 3 - PAD) * hop, "steady": steady}
                )
            if kind != "brain":
                found.append((at, kind, scalp, wave, peak.max()))
    clear = np.array([at for at, kind, _, _, peak in found if peak > CLEAR or kind == "blink"])
    repairs = []
    for at, kind, scalp, wave, _ in found:
        if clear.size and np.abs(clear - at).min() <= 1:
            start = (at - 3 - PAD) * hop
            wave = wave[max(-start, 0) : size - start]
            if wave.size and wave.any():
                repairs.append(Repair(kind, max(start, 0), scalp[:, None], wave[None]))
    times = [] if blinks is None else ((blinks.times - PAD) * hop).astype(int).tolist()
    return [
        repair
        for kind in sorted({piece.kind for piece in repairs})
        for repair in grouped(
            [p for p in repairs if p.kind == kind], size, hop, usual, times * (kind == "blink")
        )
    ]
