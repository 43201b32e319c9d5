"""Telling which encoding some bytes are in."""

import codecs
import re

from ghmm.errors import GhmmError

STRAY_BYTE = re.compile("[\udc80-\udcff]")  # how "surrogateescape" keeps a byte that it cannot decode
_BOMS = {  # UTF-32's mark begins with UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# Commonest first: the order settles ties.
_LATIN_PAGES = ["cp1252", "cp1250", "cp1254", "cp1257", "iso8859_2", "mac_roman", "cp850"]
_OTHER_PAGES = ["cp1251", "koi8_r", "cp866", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "big5"]
_SHORT_FILE = 4096  # bytes; in a longer file, one or two odd bytes are damage and not a code page
# Signs of a wrong code page: an undefined byte, or a capital or a symbol inside a lower-case word.
_GARBLED = re.compile("\ufffd|[a-z][À-ÖØ-ÞŠŒŽŸ]|[a-zà-ÿ][¡-¬¯-³¶¸-¿ƒ†‡ˆ‰˜][a-zà-ÿ]")


def checked_encoding(name: str) -> str:
    """The usual name of a text encoding, in a form that neither expects nor writes a byte-order mark."""
    try:
        "a".encode(name, "surrogateescape")
        usual = codecs.lookup(name).name
    except (LookupError, ValueError):
        raise GhmmError(f"unknown encoding {name!r}; examples are utf-8, utf-16, cp1252 and cp1251") from None
    return {"utf-8-sig": "utf-8", "utf-16": "utf-16-le", "utf-32": "utf-32-le"}.get(usual, usual)


def error_handler(encoding: str) -> str:
    """The handler under which what `encoding` cannot read is written back as it was."""
    return "surrogatepass" if encoding.startswith(("utf-16", "utf-32")) else "surrogateescape"


def encode_utf8(text: str) -> bytes:
    """`text` in UTF-8. Bytes that could not be decoded come back as they were."""
    try:
        return text.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError:
        return text.encode("utf-8", "backslashreplace")


def find_bom(head: bytes) -> tuple[bytes, str | None]:
    """The byte-order mark that `head` begins with, and its encoding."""
    for bom, name in _BOMS.items():
        if head.startswith(bom):
            return bom, name
    return b"", None


def find_utf16(head: bytes) -> str | None:
    """The kind of UTF-16 that `head` is in without a mark: there, spaces and line ends have a NUL on one side."""
    if head.count(0) < 2:
        return None
    breaks = len(re.findall(rb"[ \t\n]", head))
    ascii_counts = {}
    for name in ("utf-16-le", "utf-16-be"):
        text = head.decode(name, "replace")
        ascii_count = len(re.findall(r"[ -~\t\r\n]", text))
        keeps_most_breaks = len(re.findall(r"[ \t\n]", text)) > breaks / 2
        if ascii_count > len(text) * 0.6 or (keeps_most_breaks and "\0" not in text):
            ascii_counts[name] = ascii_count
    return max(ascii_counts, key=lambda name: ascii_counts[name], default=None)


def declared_code_page(head: bytes) -> str | None:
    """The encoding that an XML declaration at the start of `head` names, unless it is unknown or a form of Unicode."""
    declared = re.match(rb"""\s*<\?xml[^>]*\sencoding=["']([\w.-]+)""", head)
    if not declared:
        return None
    try:
        name = checked_encoding(declared[1].decode())
    except GhmmError:
        return None
    if name.startswith(("utf", "ascii")):
        return None
    return "cp1252" if name == "iso8859-1" else name  # as browsers read it


def guess_encoding(sample: bytes, bytes_before: int) -> str:
    """UTF-8, perhaps with stray bytes, or the likeliest code page of a file's first bytes that are not all ASCII."""
    text = sample.decode("utf-8", "surrogateescape")
    stray = len(STRAY_BYTE.findall(text))
    valid_non_ascii = len(text) - len(text.encode("ascii", "ignore")) - stray
    if stray <= valid_non_ascii or (stray <= 2 and bytes_before + len(sample) > _SHORT_FILE):
        return "utf-8"

    sample = b"\n".join(line for line in sample.splitlines() if not line.isascii())
    high_bytes = len(re.findall(rb"[\x80-\xff]", sample))
    # Latin alphabets have an accent here and there; the others have whole words of high bytes.
    high_words = re.findall(rb"(?<![A-Za-z\x80-\xff])[\x80-\xff]{3,}", sample)
    is_latin = sum(map(len, high_words)) < high_bytes / 3
    # A few accents are too little for statistics, so the commonest page wins unless it garbles a word.
    if is_latin and high_bytes < 100 and not _GARBLED.search(sample.decode("cp1252", "replace")):
        return "cp1252"

    from charset_normalizer import from_bytes

    pages = [*_LATIN_PAGES, "cp932", "big5"] if is_latin else _OTHER_PAGES
    # By charset_normalizer's measures: the fewest odd characters, then the most language-like letter frequencies.
    ranked = [
        (round(match.chaos, 1), 0 if is_latin else -match.coherence, pages.index(page), page)
        for match in from_bytes(sample, cp_isolation=pages, threshold=1.0, preemptive_behaviour=False)
        for page in match.could_be_from_charset
        if page in pages and sample.decode(page, "replace").encode(page, "replace") == sample
    ]
    if not ranked:
        return "utf-8"
    *_, best_page = min(ranked)
    return best_page
