"""Small files of the formats of EEG software, made byte by byte or by other libraries."""

import io
import struct
import tempfile
from pathlib import Path

import h5py
import numpy as np

from tests.recordings.files import SAMPLES, mat

LABELS = ["Fp1", "Cz", "O1"]
COUNTS = np.rint(SAMPLES * 10).astype(np.int16)
MARKERS = [
    "New Segment,,1,1,0,20200304101112250000",
    "Stimulus,S\\1 1,51,5,0",
    "Response,R2,101,1,0",
]


def on_disk(folder, files):
    """Writes the files, and gives the path of the first."""
    folder.mkdir(exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return folder / next(iter(files))


def in_folder(folder):
    return {path.name: path.read_bytes() for path in sorted(folder.iterdir()) if path.is_file()}


def brainvision(stem="a", *, stored=COUNTS, order="MULTIPLEXED", markers=MARKERS, more=""):
    kind = {"i": "INT", "u": "UINT", "f": "IEEE_FLOAT"}[stored.dtype.kind]
    common = f"\r\n[Common Infos]\r\nCodepage=UTF-8\r\nDataFile={stem}.eeg\r\n"
    header = (
        f"Brain Vision Data Exchange Header File Version 1.0\r\n{common}MarkerFile={stem}.vmrk\r\n"
        f"DataFormat=BINARY\r\nDataOrientation={order}\r\nNumberOfChannels=3\r\n"
        "SamplingInterval=4000\r\n\r\n[Binary Infos]\r\n"
        f"BinaryFormat={kind}_{8 * stored.itemsize}\r\n{more}\r\n[Channel Infos]\r\n"
        "Ch1=Fp1,,0.1,µV\r\nCh2=Cz,,0.5\r\nCh3=O1,,,mV\r\n"
    )
    marks = f"Brain Vision Data Exchange Marker File, Version 1.0\r\n{common}[Marker Infos]\r\n"
    marks += "".join(f"Mk{number}={text}\r\n" for number, text in enumerate(markers, start=1))
    return {
        f"{stem}.vhdr": header.encode(),
        f"{stem}.eeg": stored.tobytes("F" if order == "MULTIPLEXED" else "C"),
        f"{stem}.vmrk": marks.encode(),
    }


def structs(**fields):
    return np.array(list(zip(*fields.values(), strict=True)), [(name, "O") for name in fields])


def cell(*items):
    array = np.empty(len(items), object)
    for number, item in enumerate(items):
        array[number] = item
    return array


def eeglab_fields(data, *, epochs=1, events=(("go", 26.0), ("stop", 126.0))):
    types, latencies = zip(*events, strict=True)
    points = 200 // epochs
    fields = {"setname": "kept", "nbchan": 3.0, "pnts": float(points), "trials": float(epochs)}
    fields |= {"srate": 250.0, "xmin": 0.0, "xmax": (points - 1) / 250, "data": data}
    fields["icaweights"] = np.arange(4096.0).reshape(64, 64)
    fields["chanlocs"] = structs(labels=LABELS, type=["EEG", "EEG", "EOG"])
    fields["event"] = structs(type=types, latency=latencies)
    if epochs > 1:
        fields["epoch"] = structs(event=[1.0, 2.0], eventtype=types)
    return fields | ({"datfile": data} if isinstance(data, str) else {})


def eeglab(stem="a", *, inside=False, flat=False, hdf5=False, epochs=1, compress=False, **more):
    samples = SAMPLES.astype("<f4")
    shaped = samples.reshape(3, -1, epochs, order="F").squeeze()
    fields = eeglab_fields(shaped if inside else f"{stem}.fdt", epochs=epochs, **more)
    variables = fields if flat else {"EEG": fields}
    header = mat73(variables) if hdf5 else mat(variables, do_compression=compress)
    return {f"{stem}.set": header} | ({} if inside else {f"{stem}.fdt": samples.tobytes("F")})


def mat73(variables, edit=None):
    """As MATLAB lays out version 7.3. `edit` may change the open file."""
    content = io.BytesIO()
    with h5py.File(content, "w", userblock_size=512) as file:
        hidden = file.create_group("#refs#")

        def references(values):
            numbers = [f"r{len(hidden)}-{id(values)}-{n}" for n in range(len(values))]
            made = [put(hidden, n, value).ref for n, value in zip(numbers, values, strict=True)]
            return np.array(made, h5py.ref_dtype)[:, None]

        def put(group, name, value):
            if isinstance(value, dict):
                node, kind = group.create_group(name), "struct"
                for field, each in value.items():
                    put(node, field, each)
            elif isinstance(value, str):
                codes = np.frombuffer(value.encode("utf-16-le"), "<u2")[:, None]
                node, kind = group.create_dataset(name, data=codes), "char"
                node.attrs["MATLAB_int_decode"] = np.int32(2)
            elif (value := np.asarray(value)).dtype.names:
                node, kind = group.create_group(name), "struct"
                for field in value.dtype.names:
                    node.create_dataset(field, data=references(list(value[field])))
            elif value.dtype == object:
                node, kind = group.create_dataset(name, data=references(list(value))), "cell"
            else:
                packing = "gzip" if value.size > 100 else None
                node = group.create_dataset(name, data=np.atleast_2d(value).T, compression=packing)
                kind = {"float64": "double", "float32": "single"}.get(
                    value.dtype.name, value.dtype.name
                )
            node.attrs["MATLAB_class"] = np.bytes_(kind)
            return node

        for name, value in variables.items():
            put(file, name, value)
        if edit:
            edit(file)
    return b"MATLAB 7.3 MAT-file".ljust(116) + bytes(8) + b"\0\2IM" + content.getvalue()[128:]


def xdf(*streams):
    """Each stream is a name, a type, a rate, its time stamps, and rows of numbers or texts."""

    def chunk(tag, content):
        return struct.pack("<BIH", 4, len(content) + 2, tag) + content

    raw = b"XDF:" + chunk(1, b"<info><version>1.0</version></info>")
    for number, (name, type, rate, stamps, rows) in enumerate(streams):
        is_text, key = isinstance(rows, list), struct.pack("<I", number)
        labels = ["Marker"] if is_text else LABELS[: len(rows)]
        listed = "".join(
            f"<channel><label>{x}</label><unit>microvolts</unit></channel>" for x in labels
        )
        info = (
            f"<info><name>{name}</name><type>{type}</type><nominal_srate>{rate}</nominal_srate>"
            f"<channel_format>{'string' if is_text else rows.dtype.name}</channel_format>"
            f"<channel_count>{len(labels)}</channel_count><desc><channels>{listed}</channels></desc></info>"
        )
        raw += chunk(2, key + info.encode()) + chunk(4, key + struct.pack("<dd", 0, 0))
        frames = (
            [bytes([1, len(x)]) + x.encode() for x in rows]
            if is_text
            else [x.tobytes() for x in rows.T]
        )
        # Recorders leave out the stamps that follow from the rate.
        frames = [
            (b"\0" if rate and n % 4 else struct.pack("<Bd", 8, stamp)) + frame
            for n, (stamp, frame) in enumerate(zip(stamps, frames, strict=True))
        ]
        for first in range(0, len(frames), 64):
            part = frames[first : first + 64]
            raw += chunk(3, key + bytes([1, len(part)]) + b"".join(part))
    return raw


def eeg_stream(rows=None, name="Amp", type="EEG"):
    return (
        name,
        type,
        250,
        100 + np.arange(200) / 250,
        SAMPLES.astype("<f4") if rows is None else rows,
    )


def gdf(version="2.20", stored=COUNTS):
    """Ten records of 0.08 s, at 0.1 µV a step, and two events."""
    is_old, count = version < "2", len(stored)
    fixed = bytearray(f"GDF {version}".encode().ljust(256, b"\0"))
    struct.pack_into("<q", fixed, 184, (count + 1) * (256 if is_old else 1))
    struct.pack_into("<qIII", fixed, 236, 10, 2, 25, count)
    digital = "<i8" if is_old else "<f8"
    unit = [("S8", b"uV")] if is_old else [("S6", b""), ("<u2", 4275)]
    fields = [("S16", LABELS), ("S80", b""), *unit, ("<f8", -3276.8), ("<f8", 3276.7)]
    fields += [
        (digital, -32768),
        (digital, 32767),
        ("S80", b""),
        ("<u4", 20),
        ("<u4", 3),
        ("S32", b""),
    ]
    signals = b"".join(np.full(count, value, code).tobytes() for code, value in fields)
    records = stored.astype("<i2").reshape(count, 10, 20).transpose(1, 0, 2).tobytes()
    table = struct.pack("<II", 1 | 250 << 8, 2) if is_old else struct.pack("<If", 1 | 2 << 8, 250)
    return bytes(fixed) + signals + records + table + struct.pack("<IIHH", 26, 126, 768, 769)


def fif(fmt="single", *, skip=False):
    import mne

    info = mne.create_info([*LABELS, "STI 014"], 250, ["eeg", "eeg", "eog", "stim"])
    for channel in info["chs"][:3]:
        channel["cal"] = 1e-8
    codes = np.where(np.arange(200) % 50 == 10, 5.0, 0.0)
    raw = mne.io.RawArray(np.vstack([SAMPLES * 1e-6, codes]), info, first_samp=500, verbose="error")
    raw.set_meas_date(1583316672)
    note = (0.4, 0.2, "BAD_ACQ_SKIP") if skip else (0.1, 0.2, "blink")
    raw.set_annotations(mne.Annotations(*note))
    with tempfile.TemporaryDirectory() as folder:
        raw.save(Path(folder, "a_raw.fif"), fmt=fmt, buffer_size_sec=0.2, verbose="error")
        return Path(folder, "a_raw.fif").read_bytes()


def wfdb_record(fmt="16", stored=COUNTS):
    import wfdb

    with tempfile.TemporaryDirectory() as folder:
        each = {"units": "mV", "fmt": fmt, "adc_gain": 200.0, "baseline": 5}
        each = {name: [value] * 3 for name, value in each.items()}
        wfdb.wrsamp(
            "a", 250, sig_name=LABELS, d_signal=stored.T.astype(int), write_dir=folder, **each
        )
        wfdb.wrann("a", "atr", np.array([25, 125]), ["N", "V"], write_dir=folder)
        made = in_folder(Path(folder))
    return {"a.hea": made["a.hea"]} | made
