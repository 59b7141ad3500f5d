"""Gears, ports and vessels are labels that people spell in more than one way."""

import re
from collections.abc import Mapping

import pandas as pd

from donghai.sheets.words import plain

_IGNORED = "[ _]|[.。]$"


def label_key(label: str) -> str:
    return re.sub(_IGNORED, "", plain(label))


def one_spelling(labels: pd.Series, renamed: Mapping[str, str] | None = None) -> pd.Series:
    """Sorted categories, where labels that differ only in case, spaces or a full stop are one. A blank is missing."""
    codes, found = pd.factorize(labels)
    spellings = pd.Series(found.astype("str")).str.replace(r"^(\d+)\.0$", r"\1", regex=True).replace("", None)
    if renamed:
        new = {label_key(old): name for old, name in renamed.items()}
        spellings = spellings.map(lambda label: new.get(label_key(label), label), na_action="ignore").astype("str")
    keys = spellings.str.normalize("NFKC").str.lower().str.replace(_IGNORED, "", regex=True)
    chosen = spellings.str.rstrip(".。").sort_values().groupby(keys).transform("last").sort_index().astype("category")
    return pd.Series(chosen.array.take(codes, allow_fill=True), labels.index)
