"""Unpacks the strips or tiles of a TIFF page, a band at a time.

tifffile cannot unpack LZW by itself. Pillow can, but it holds a whole page, knows no 64-bit labels
and inverts some masks. So a band of strips is handed to Pillow as a small TIFF of plain bytes.
"""

import io
import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray
from PIL import Image, TiffImagePlugin

from cavalieri.reading.segmentations.drawing import unusable
from cavalieri.reading.segmentations.images.raster import BLOCK_VOXELS, Block, boxes, stored_blocks
from cavalieri.reading.segmentations.limits import Allowance

# None, three kinds of fax, LZW, two codes for deflate, PackBits, LZMA and Zstandard.
_LOSSLESS = {1, 2, 3, 4, 5, 8, 32946, 32773, 34925, 50000}
_DIFFERENCES = 2


@dataclass(frozen=True)
class Page:
    """Where a page's pixels are in the file, and how they are packed."""

    height: int
    width: int
    dtype: np.dtype[Any]
    is_plain: bool
    """Whether the pixels follow each other unpacked."""
    piece: tuple[int, int]
    """The height and width of a strip or a tile."""
    is_tiled: bool
    offsets: Sequence[int]
    lengths: Sequence[int]
    predictor: int
    packing: dict[int, int]
    """The tags that Pillow needs, by their numbers."""

    @property
    def layout(self) -> tuple[object, ...]:
        return self.height, self.width, self.dtype

    def blocks(self, stream: BinaryIO, plane: int) -> Iterator[Block]:
        """Yield the page's pixels as blocks of that plane."""
        if self.is_plain:
            stream.seek(self.offsets[0])
            for block in stored_blocks(stream, (1, self.height, self.width), self.dtype, None):
                yield block._replace(corner=(plane, block.corner[1], 0))
            return
        rows, columns = self.piece
        across, down = -(-self.width // columns), -(-self.height // rows)
        together = max(BLOCK_VOXELS // (rows * columns), 1)
        for left in range(across):
            # A column of tiles is like a narrow page of strips. One that is not stored is empty.
            pieces = range(left, across * down, across)
            bands = groupby(pieces, lambda k: (k // across // together, self.lengths[k] > 0))
            for band in (list(band) for (_, is_stored), band in bands if is_stored):
                top = band[0] // across * rows
                for row, pixels in self._unpacked(stream, band, self.height - top):
                    inside = pixels[None, :, : self.width - left * columns]
                    yield Block((plane, top + row, left * columns), inside)

    def _unpacked(
        self, stream: BinaryIO, band: list[int], rows_left: int
    ) -> Iterator[tuple[int, NDArray[Any]]]:
        rows, columns = self.piece
        strips = []
        for k in band:
            stream.seek(self.offsets[k])
            # No packing swells this much, and a false length must not multiply the file's size.
            strips.append(stream.read(min(self.lengths[k], 2 * rows * columns * 8 + 256)))
        height, width = min(len(band) * rows, rows_left), columns * self.dtype.itemsize
        stored = len(band) * rows if self.is_tiled else height
        tags = self.packing | {256: width, 257: stored, 262: 1, 278: rows}
        with TiffImagePlugin.TiffImageFile(io.BytesIO(_tiff_of(strips, tags))) as image:
            image.im = Image.new(image.mode, image.size).im  # the size was checked already
            for (_, row, _), (_, count, _) in boxes((1, height, width), None):
                pixels = np.asarray(image.crop((0, row, width, row + count))).view(self.dtype)
                if self.predictor == _DIFFERENCES:
                    pixels = pixels.cumsum(axis=1, dtype=self.dtype.newbyteorder("="))
                yield row, pixels


def page_of(page: Any, allowance: Allowance) -> Page:
    """Return what is needed of one of tifffile's pages."""
    whole = page.dtype is not None and page.bitspersample in (1, 8 * page.dtype.itemsize)
    differences = page.predictor == _DIFFERENCES and whole and page.dtype.kind in "iu"
    known = whole and page.compression in _LOSSLESS and (page.predictor == 1 or differences)
    if not known or page.imagedepth > 1 or page.samplesperpixel > 1:
        message = (
            "This TIFF is packed in a way that is not read, such as JPEG, which changes labels. "
            "Save it with 8, 16 or 32 bits, and with deflate, LZW or no compression."
        )
        raise unusable(message, "unknown_format")
    height, width = int(page.imagelength), int(page.imagewidth)
    rows, columns = (
        (page.tilelength, page.tilewidth) if page.is_tiled else (page.rowsperstrip, width)
    )
    is_plain = page.is_final and page.bitspersample > 1
    if not is_plain:
        piece = rows * columns * page.dtype.itemsize
        allowance.check("bytes in one PNG or one strip of a TIFF", piece)
        # What a tile holds beyond the image's edge is unpacked too.
        padded = -(-height // rows) * rows * -(-width // columns) * columns
        allowance.spend("voxels", (padded - height * width) * page.is_tiled)
    allowance.spend("runs of equal voxels", 20 * len(page.dataoffsets))
    packing = {258: min(page.bitspersample, 8), 259: page.compression, 266: page.fillorder}
    return Page(
        height,
        width,
        page.dtype.newbyteorder(page.parent.byteorder),
        is_plain,
        (rows, columns),
        page.is_tiled,
        page.dataoffsets,
        page.databytecounts,
        page.predictor,
        packing | {292: page.tags.valueof(292, 0)},
    )


def _tiff_of(strips: list[bytes], tags: dict[int, int]) -> bytes:
    """Return a TIFF file of those strips, in which every tag has 32-bit values."""
    count, lengths = len(strips), [len(strip) for strip in strips]
    lists = 8 + 2 + 12 * (len(tags) + 2) + 4
    offsets = list(accumulate(lengths[:-1], initial=lists + 8 * count))
    entries = {tag: (1, value) for tag, value in tags.items()}
    entries[273] = (count, lists if count > 1 else offsets[0])
    entries[279] = (count, lists + 4 * count if count > 1 else lengths[0])
    return b"".join(
        [
            struct.pack("<4sIH", b"II*\0", 8, len(entries)),
            *(struct.pack("<HHII", tag, 4, *entries[tag]) for tag in sorted(entries)),
            struct.pack(f"<{1 + 2 * count}I", 0, *offsets, *lengths),
            *strips,
        ]
    )
