"""Telling a binary file from a text file by its first bytes."""

import codecs
import re
import unicodedata

ZIP, PARQUET = "a zip archive", "a Parquet table"
_SIGNATURES = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8)",
    "xz": rb"\xfd7zXZ",
    "zstd": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
    ZIP: rb"PK(\x03\x04|\x05\x06)",
    PARQUET: rb"PAR1[\x15\x19]",
    "an old or encrypted Office document": rb"\xd0\xcf\x11\xe0",
    "a PDF document": rb"%PDF-",
    "an image": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a(?s:.{0,7})[\x00-\x08]",
    "a tar archive": rb"(?s:.{257})ustar(\x00| +\x00)",
    "a 7z or RAR archive": rb"7z\xbc\xaf|Rar!\x1a",
}
_SAMPLE_SIZE = 8192  # bytes
# Control characters other than white space and ESC. They are 10% of random or compressed bytes.
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_MAX_ODD_SHARE = 0.02
_STRAY_CONTROLS = 8  # so many prove nothing, however short the text
_SEPARATOR_KINDS = 2  # text may use this many control characters often, between its fields and its records


def signed_format(head: bytes) -> str | None:
    """The name of the binary format whose signature `head` begins with, or None."""
    return next((name for name, signature in _SIGNATURES.items() if re.match(signature, head)), None)


def is_binary(head: bytes) -> bool:
    """Whether a file that begins with `head`, its first few KB, is no text in UTF-8, UTF-16, UTF-32 or a code page.

    Compressed files are binary.
    """
    if signed_format(head):
        return True
    sample = head[:_SAMPLE_SIZE]
    controls = _CONTROL.findall(sample.decode("latin-1"))
    if len(controls) <= max(_STRAY_CONTROLS, _MAX_ODD_SHARE * len(sample)):
        return False
    if len(set(controls)) <= _SEPARATOR_KINDS and len(controls) < len(sample) / 2:
        return False
    return not any(_is_text_in(encoding, sample) for encoding in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"))


def _is_text_in(encoding: str, sample: bytes) -> bool:
    """Whether nearly all of `sample` decodes to assigned characters that are not controls."""
    text = codecs.getincrementaldecoder(encoding)("replace").decode(sample)  # the sample may end inside a character
    unassigned = sum(character == "\ufffd" or unicodedata.category(character) in ("Cn", "Co") for character in text)
    return unassigned + len(_CONTROL.findall(text)) <= max(1, _MAX_ODD_SHARE * len(text))
