"""Decodes a text file, and finds its encoding where that is not given."""

import codecs
import re

from charset_normalizer import from_bytes

from cavalieri.common.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gb18030", "cp949", "big5"]
_SAMPLE_BYTES = 2**18
_NON_ASCII_CELL = re.compile(rb"[\x80-\xff][^,;\t\r\n]*")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_AS_WINDOWS = {chr(0xDC00 + b): bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
# Codecs that are no character set, or take quadratic time.
_NOT_CHARSETS = ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "utf-7")


def decode(content: bytes, stated: str | None) -> tuple[str, str, bool]:
    """Return the text, its encoding, and whether that is a guess."""
    encoding, guessed = (stated, False) if stated else _detect(content)
    try:
        if codecs.lookup(encoding).name in _NOT_CHARSETS:
            raise LookupError
        if stated:
            text = content.decode(encoding)
        elif encoding == "utf-8":
            text = content.decode(encoding, "surrogateescape")
            text = _STRAY_BYTE.sub(lambda stray: _AS_WINDOWS[stray[0]], text)
        else:
            text = content.decode(encoding, "replace")
    except (LookupError, ValueError):
        message = "The file cannot be read in this encoding: try utf-8 or cp1252, or leave it out."
        raise InputError.at(["encoding"], message, "encoding") from None
    return text.lstrip("\ufeff"), encoding, guessed


def _detect(content: bytes) -> tuple[str, bool]:
    """Return the encoding that a mark or the bytes show, and whether it is a guess."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding, False
    head = content[:1000]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) / 3:
            return encoding, False
    text = content.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    # UTF-8 with a stray Windows byte has far more sound letters than a code page has by chance.
    if not broken or len(text) - len(text.encode("ascii", "ignore")) > 3 * broken:
        return "utf-8", False
    start = len(content) - len(content.lstrip(bytes(range(128))))
    cells = dict.fromkeys(_NON_ASCII_CELL.findall(content[start : start + _SAMPLE_BYTES]))
    sample = b" ".join(cells)
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", sample):
        return "cp1252", False  # accents and units among plain letters
    high = bytes(b for b in sample if b > 127 and b != 0xB5)
    # Mostly lower-case Cyrillic, which a short sample hides from the statistics below.
    if min(high, default=0) >= 0xA8 and sum(b >= 0xE0 for b in high) > 0.7 * len(high):
        return "cp1251", True
    best = from_bytes(sample * (1 + 200 // len(sample)), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252", True
