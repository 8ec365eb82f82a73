"""The files inside gzip and zip, unpacked in memory and only within the limits."""

import gzip
import io
import stat
import struct
import zipfile
import zlib
from dataclasses import dataclass

from esr_core.errors import EsrError
from esr_core.recordings import limits
from esr_core.recordings.source import Source, damage_reported

GZIP = b"\x1f\x8b"
ZIP = (b"PK\3\4", b"PK\5\6")


@dataclass(frozen=True)
class Member:
    """A file in a zip archive, which is unpacked when it is called."""

    archive: Source
    entry: zipfile.ZipInfo

    def __call__(self) -> bytes:
        entry = self.entry
        limits.check(entry.file_size, limits.UNPACKED_BYTES, "bytes in an unpacked file")
        if entry.flag_bits & 1:
            raise EsrError("The zip archive has a password. Unpack it first.")
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise EsrError("The zip archive is packed by an unusual method. Unpack it first.")
        # ZipFile would read the whole directory again for each member.
        with damage_reported("zip"):
            skipped = sum(struct.unpack("<HH", self.archive.read(entry.header_offset + 26, 4)))
            content = self.archive.read(entry.header_offset + 30 + skipped, entry.compress_size)
            if entry.compress_type == zipfile.ZIP_DEFLATED:
                content = zlib.decompressobj(-15).decompress(content, entry.file_size + 1)
            if (len(content), zlib.crc32(content)) != (entry.file_size, entry.CRC):
                raise ValueError(f"{entry.filename} fails its checksum")
        return content


def members_of(source: Source) -> dict[str, Member]:
    """By name. No name leads out of the folder that it is joined to, and links are left out."""
    with damage_reported("zip"), source.open() as file, zipfile.ZipFile(file) as archive:
        entries = archive.infolist()
    limits.check(len(entries), limits.MEMBERS, "files in the archive")
    unpacked = sum(entry.file_size for entry in entries)
    limits.check(unpacked, limits.unpacked(source.size), "bytes in the unpacked archive")
    members: dict[str, Member] = {}
    for entry in entries:
        name = safe_name(entry.filename)
        if not name or entry.is_dir() or stat.S_ISLNK(entry.external_attr >> 16):
            continue
        if name in members:
            raise EsrError(f"The zip archive holds two files named {name}.")
        members[name] = Member(source, entry)
    return members


def safe_name(name: str) -> str:
    parts = name.replace("\\", "/").replace(":", "_").replace("\0", "").split("/")
    return "/".join(part for part in parts if part.strip(". "))


def zip_kind(source: Source) -> str:
    """Workbooks and NumPy's archives are zip files too: "xlsx", "ods", "npz" or plain "zip"."""
    with damage_reported("zip"), source.open() as file, zipfile.ZipFile(file) as archive:
        names = archive.namelist()
    if "[Content_Types].xml" in names or "xl/workbook.xml" in names:
        return "xlsx"
    if "mimetype" in names and "content.xml" in names:
        return "ods"
    is_npz = names and all(name.endswith(".npy") for name in names)
    return "npz" if is_npz and not source.name.lower().endswith(".zip") else "zip"


def is_archive(source: Source) -> bool:
    return source.read(0, 4) in ZIP and zip_kind(source) == "zip"


def gzip_size(source: Source) -> int:
    """The size that a gzip file states may be false, so this unpacks it and keeps nothing."""
    most = min(limits.UNPACKED_BYTES, limits.unpacked(source.size))
    with damage_reported("gzip"), source.open() as file, gzip.GzipFile(fileobj=file) as packed:
        size = packed.seek(most + 1, io.SEEK_SET)
    if size > most:
        raise EsrError(f"Too many bytes in the unpacked gzip file: the limit is {most:,}.")
    return size


def gunzipped(source: Source) -> Source:
    size = gzip_size(source)
    with damage_reported("gzip"), source.open() as file, gzip.GzipFile(fileobj=file) as packed:
        content = packed.read(size)
    return Source(content, without_gz(source.name), source.beside)


def without_gz(name: str) -> str:
    return name[:-3] if name.lower().endswith(".gz") else name
