"""Where the recipe finds its data."""

from pathlib import Path

# The names of Debian's Hunspell dictionaries.
DEBIAN_DICTIONARIES = {
    "ar": "ar", "bg": "bg_BG", "bn": "bn_BD", "ca": "ca", "cs": "cs_CZ", "da": "da_DK", "de": "de_DE", "el": "el_GR",
    "es": "es_ES", "fa": "fa_IR", "fil": "tl", "fr": "fr_FR", "he": "he_IL", "hi": "hi_IN", "hu": "hu_HU",
    "id": "id_ID", "is": "is_IS", "it": "it_IT", "ko": "ko_KR", "lt": "lt_LT", "lv": "lv_LV", "nb": "nb_NO",
    "nl": "nl_NL", "pl": "pl_PL", "pt": "pt_BR", "ro": "ro_RO", "ru": "ru_RU", "sh": "hr_HR", "sk": "sk_SK",
    "sl": "sl_SI", "sv": "sv_SE", "tr": "tr_TR", "uk": "uk_UA", "vi": "vi_VN",
}  # fmt: skip


def debian_dictionary(folder: Path, code: str) -> Path:
    """The language's .dic file in `folder`."""
    return folder / f"{DEBIAN_DICTIONARIES[code]}.dic"


def labelled_pairs(path: Path) -> list[tuple[str, list[str]]]:
    """The typed text and the acceptable answers of each row of a .tsv file."""
    rows = (line.split("\t") for line in path.read_text(encoding="utf-8").splitlines())
    return [(typed, answers) for typed, *answers in rows]


def right_texts(path: Path) -> list[str]:
    """The lines of a file, if there is one."""
    return path.read_text(encoding="utf-8").splitlines() if path.exists() else []
