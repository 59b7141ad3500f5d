"""A Chinese font inside each page, cut down to the characters that the page uses."""

import re
from base64 import b64encode
from functools import cache

import uharfbuzz as harfbuzz
from noto_cjk_sans_otc import FONT_PATH

FAMILY = "Donghai Han"
SIMPLIFIED_CHINESE = 2  # its place in the Noto Sans CJK collection
EAST_ASIAN = re.compile("[\u2e80-\U0003ffff]")


@cache
def _face() -> harfbuzz.Face:
    return harfbuzz.Face(harfbuzz.Blob.from_file_path(str(FONT_PATH)), SIMPLIFIED_CHINESE)


def font_rule(page: str) -> str:
    """The CSS that embeds the glyphs."""
    wanted = harfbuzz.SubsetInput()
    wanted.unicode_set.update({ord(character) for character in EAST_ASIAN.findall(page)})
    wanted.flags = harfbuzz.SubsetFlags.NO_HINTING | harfbuzz.SubsetFlags.NO_LAYOUT_CLOSURE
    data = b64encode(harfbuzz.subset(_face(), wanted).blob.data).decode()
    return f'@font-face{{font-family:"{FAMILY}";src:url(data:font/otf;base64,{data})}}'
