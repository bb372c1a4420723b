"""A label image or a file of outlines, and how to tell its format from its first bytes."""

import gzip
import io
import re
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple, cast

Progress = Callable[[str, float], None]
"""Is told a file's name and the share of it that has been read."""
HEAD_BYTES = 4096
_GZIP, _ZIP = b"\x1f\x8b", b"PK\x03\x04"
_WORKBOOK = re.compile(rb"\[Content_Types\]|mimetype|xl/|_rels/|docProps/|META-INF/")
_SIGNATURES = {
    "tiff": rb"II[*+]\0|MM\0[*+]",
    "png": rb"\x89PNG",
    "nrrd": rb"NRRD000",
    "array": rb"\x93NUMPY",
    "nifti": rb"(\x5c\x01\0\0|\0\0\x01\x5c).{340}n[+i]1\0|(\x1c\x02\0\0|\0\0\x02\x1c)n[+i]2\0",
    "imagej-roi": rb"Iout[\0\x01]",
    "geojson": rb'(\xef\xbb\xbf)?\s*(\[\s*\]\s*$|[\[{].*"(Feature|(features|coordinates)"\s*:))',
    # These are known only so that their refusal can name them.
    "JPEG": rb"\xff\xd8\xff",
    "GIF": rb"GIF8[79]a",
    "DICOM": rb".{128}DICM[\0-\x08]",
    "HDF5": rb"\x89HDF",
}
MARKS = (
    *(_GZIP, _ZIP, b"II*\0", b"II+\0", b"MM\0", b"\x89PNG", b"NRRD000", b"\x93NUMPY"),
    *(b"n+1\0", b"n+2\0", b"Iout", b'"coordinates"'),
)
"""Every file that can be read holds one of these, so an upload without them has no such file."""


class Segmentation(NamedTuple):
    """A file in memory or on the disk, or an array."""

    name: str
    """The file's name or path; "" if it has none."""
    content: Any
    """Bytes, a `Path`, or an array of any library that can be sliced."""

    def open(self) -> BinaryIO:
        """Return the file as a stream, which unpacks it if it is gzipped."""
        on_disk = isinstance(self.content, Path)
        file = self.content.open("rb") if on_disk else io.BytesIO(self.content)
        packed = file.read(2) == _GZIP
        file.seek(0)
        if not packed:
            return cast(BinaryIO, file)
        file.close()
        return cast(BinaryIO, gzip.open(self.content if on_disk else io.BytesIO(self.content)))

    @property
    def head(self) -> bytes:
        """The first bytes of the file. An array has those of numpy's files."""
        if isinstance(self.content, Path):
            with self.content.open("rb") as file:
                return file.read(HEAD_BYTES)
        return self.content[:HEAD_BYTES] if isinstance(self.content, bytes) else b"\x93NUMPY"


def format_of(content: bytes, name: str = "") -> str | None:
    """Return the format that a file's first bytes show, or None for a table or anything else."""
    head = content[:HEAD_BYTES]
    if head.startswith(_GZIP):
        try:
            head = zlib.decompressobj(wbits=31).decompress(head, HEAD_BYTES)
        except zlib.error:
            return None
        # The other formats are read out of order, which would unpack them without bound.
        return next((k for k in ("nifti", "geojson") if re.match(_SIGNATURES[k], head, re.S)), None)
    if head.startswith(_ZIP):
        is_set = b".roi" in head or name.lower().endswith(".zip")
        return "imagej-roi" if is_set and not _WORKBOOK.search(head) else None
    return next((kind for kind, mark in _SIGNATURES.items() if re.match(mark, head, re.S)), None)
