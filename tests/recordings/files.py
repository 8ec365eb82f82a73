"""Small files for the tests, made byte by byte or by other libraries."""

import io
import zipfile

import numpy as np
import openpyxl
from scipy.io import savemat, wavfile

from esr_core.recordings import write_recording

SAMPLES = np.random.default_rng(7).normal(0, 30, (3, 200)).round(2)
DIGITAL = np.random.default_rng(8).integers(-2000, 2000, (2, 40))
# DIGITAL under the default header: ±32,768 steps for ±500 µV.
PHYSICAL = (DIGITAL + 32768) * 1000 / 65535 - 500

_SIGNAL_FIELDS = {
    "label": (16, None),
    "transducer": (80, ""),
    "unit": (8, "uV"),
    "low": (8, "-500"),
    "high": (8, "500"),
    "digital_low": (8, "-32768"),
    "digital_high": (8, "32767"),
    "prefilter": (80, ""),
    "count": (8, None),
    "spare": (32, ""),
}


def _field(value, width):
    return (value if isinstance(value, bytes) else str(value).encode()).ljust(width)


def edf(signals=DIGITAL, *, records=5, notes=None, bdf=False, first=None, labels=None, **fixed):
    """An EDF file. `notes` are each record's annotation bytes; `first` alters the first signal."""
    width = 3 if bdf else 2
    labels = labels or [f"Fp{number + 1}" for number in range(len(signals))]
    rows = [
        {"label": label, "count": len(signal) // records}
        for label, signal in zip(labels, signals, strict=True)
    ]
    if notes:
        rows.append({"label": "BDF Annotations" if bdf else "EDF Annotations", "count": 40})
    rows[0].update(first or {})
    header = {
        "version": (8, b"\xffBIOSEMI" if bdf else "0"),
        "patient": (80, "MCH-1 F 02-MAY-1951 Patient_Name"),
        "recording": (80, "Startdate 04-MAR-2020 PSG-1 Technician Device"),
        "date": (8, "04.03.20"),
        "time": (8, "10.11.12"),
        "size": (8, 256 * (len(rows) + 1)),
        "kind": (44, ("BDF+C" if bdf else "EDF+C") if notes else ""),
        "claimed": (8, records),
        "duration": (8, 1),
        "signal_count": (4, len(rows)),
    }
    raw = b"".join(_field(fixed.get(name, value), size) for name, (size, value) in header.items())
    for name, (size, value) in _SIGNAL_FIELDS.items():
        raw += b"".join(_field(row.get(name, value), size) for row in rows)
    for record in range(records):
        for signal in signals:
            part = np.reshape(signal, (records, -1))[record].tolist()
            raw += b"".join(value.to_bytes(width, "little", signed=True) for value in part)
        raw += notes[record].ljust(40 * width, b"\0") if notes else b""
    return raw


def timekeeping(onsets, extra=b""):
    """Annotation bytes for records at these onsets, with `extra` in the first."""
    return [f"+{at}\x14\x14\0".encode() + (extra if n == 0 else b"") for n, at in enumerate(onsets)]


def table(header="time,Fp1,Fp2,O1", *, time=lambda n: f"{n / 250:.3f}", separator=",", mark="."):
    """SAMPLES as text, by default under a header and beside a time column of 250 Hz."""
    lines = [header.replace(",", separator)] if header else []
    for number, row in enumerate(SAMPLES.T):
        cells = [time(number)] if time else []
        cells += [f"{value:.2f}" for value in row]
        lines.append(separator.join(cell.replace(".", mark) for cell in cells))
    return "\n".join(lines) + "\n"


def saved(save):
    file = io.BytesIO()
    save(file)
    return file.getvalue()


def npy(array):
    return saved(lambda file: np.save(file, array))


def mat(variables, **options):
    return saved(lambda file: savemat(file, variables, **options))


def wav(array, rate=250):
    return saved(lambda file: wavfile.write(file, rate, array))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def sheet_rows():
    return [["time", "Fp1", "Fp2", "O1"], *([n / 250, *row] for n, row in enumerate(SAMPLES.T))]


def written(recording, denoised=(), **options):
    """The output's bytes and the report."""
    file = io.BytesIO()
    report = write_recording(recording, file, denoised, **options)
    return file.getvalue(), report


def samples_of(recording):
    return np.array([recording.channels[index].samples for index in recording.signals])


def labels_of(recording):
    return [channel.label for channel in recording.channels]


def says(sentences, words):
    return any(words in sentence for sentence in sentences)


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def parts_of(raw):
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
