"""Guessing the encoding of a text that is not UTF-8, from the letters and words that it would give."""

import re

import numpy as np

WESTERN = "cp1252"
NAMES = {
    WESTERN: "Windows-1252",
    "cp1250": "Windows-1250",
    "cp1251": "Windows-1251",
    "cp1254": "Windows-1254",
    "cp932": "Shift JIS (cp932)",
    "cp949": "EUC-KR (cp949)",
    "gb18030": "GB 18030",
    "cp950": "Big5 (cp950)",
}
# What tables of population say in other scripts: year, age, men, women, total, region and the like.
_USUAL_WORDS = {
    "cp932": "年 歳 男 女 人口 総数 計 県 市 性別 出生 死亡 全国 以上",
    "cp949": "년 세 남자 여자 인구 계 성별 연령 시점 전국 지역 출생 사망 이상",
    "gb18030": "年 岁 男 女 人口 计 龄 性别 地区 全国 省 出生 死亡 以上",
    "cp950": "年 歲 男 女 人口 計 齡 性別 區 縣 市 出生 死亡 以上",
    "cp1251": "год лет муж жен возраст всего населен област регион рік вік чолов жінк мъж възраст общо",
}
# Each language's letters beyond ASCII. Languages that share a country's tables are one alphabet.
_ALPHABETS = {
    WESTERN: (
        "àâæçéèêëîïôœùûüÿäöß",  # French with German or Dutch
        "àáçéèíïñóòúüì",  # Spanish, Catalan and Italian
        "àáâãçéêíóôõúü",  # Portuguese
        "åäæøöéüáíóúýðþ",  # the Nordic languages
        "äöõüšž",  # Estonian
    ),
    "cp1250": (
        "ąćęłńóśźż",  # Polish
        "áéíóöőúüű",  # Hungarian
        "áčďéěíňóřšťúůýž",  # Czech
        "áäčďéíĺľňóôŕšťúýž",  # Slovak
        "čćđšž",  # Slovene and Croatian
        "ăâîşţ",  # Romanian
    ),
    "cp1254": ("âçğıîöşûü",),  # Turkish
}
# What a wrong encoding makes of letters: symbols or capitals inside words.
_GARBLED = re.compile(r"[^\W\d][³¹¿£¯¥¼¾±¶„†‡][a-zó]|[A-ZÓ][£¯¥][A-Z]|[a-z][ŠŚŤŽŹ]|\B™[a-z]")
_LONG_RUN = re.compile(r"[^\x00-\x7f]{4}")  # no Western language has one
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]")  # Latin, or a dash or a quote
_MOST_LINES = 2000  # of a sample
_FIRST_BYTES = 200  # beyond ASCII, whose lines are always in it, since a header has the most telling words


def guess_encoding(content: bytes) -> str | None:
    """Return the encoding of some lines that are not UTF-8, as one of `NAMES`, or None if it is unclear.

    Another script is known by its usual words. A Latin text is in Windows-1252, unless that gives the letters
    of no Western language and another encoding gives those of one language.
    """
    sample = _sample_lines(content)
    western = _decode(sample, WESTERN)
    is_readable = western is not None and not _GARBLED.search(western) and not _LONG_RUN.search(western)
    if script := _guess_script(sample, fewest_words=3 if is_readable else 2):
        return script
    if _UTF8_LETTER.search(sample):  # partly UTF-8, so no one encoding is right
        return None
    if is_readable and _is_western(str(western)):
        return WESTERN
    fitting = [name for name in ("cp1250", "cp1254") if _is_one_language(_decode(sample, name), name)]
    fitting = [name for name in fitting if _decode(sample, name) != western]
    if fitting:
        return fitting[0] if len(fitting) == 1 else None
    # A list of the world's places has the letters of many languages.
    return WESTERN if is_readable else None


def _sample_lines(content: bytes) -> bytes:
    """Return some of the lines that are not ASCII, from all over the content."""
    positions = np.flatnonzero(np.frombuffer(content, np.uint8) >= 0x80)
    spread = positions[:: len(positions) // _MOST_LINES + 1]
    lines, end = [], -1
    for position in np.union1d(positions[:_FIRST_BYTES], spread).tolist():
        if position > end:
            end = content.find(b"\n", position)
            end = len(content) if end < 0 else end
            lines.append(content[content.rfind(b"\n", 0, position) + 1 : end])
    return b"\n".join(lines)


def _decode(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        return None


def _guess_script(sample: bytes, fewest_words: int) -> str | None:
    """Return the one encoding that gives the most of its language's usual words, if it gives enough."""
    counts = {}
    for encoding, usual in _USUAL_WORDS.items():
        text = (_decode(sample, encoding) or "").lower()
        counts[encoding] = sum(word in text for word in usual.split())
    best, second = sorted(counts, key=counts.__getitem__, reverse=True)[:2]
    return best if counts[best] >= fewest_words and counts[best] > counts[second] else None


def _is_western(text: str) -> bool:
    """Return whether a text's letters are those of one Western language, and not only by coincidence.

    Hungarian's ő comes out as õ, which Portuguese has only in õe. Turkish's dotless i comes out as ý, which
    Icelandic would not have in several words with no á, é, í, ó or ú anywhere.
    """
    letters = _list_letters(text)
    if re.search("õ(?!e)", text.lower()) and not letters <= set("äöõüšž"):
        return False
    if len(set(re.findall(r"\w*ý\w*", text.lower()))) > 1 and not letters & set("áéíóúæø"):
        return False
    return _is_one_language(text, WESTERN)


def _is_one_language(text: str | None, encoding: str) -> bool:
    if text is None or _GARBLED.search(text):
        return False
    if not all(run.isalpha() for run in _LONG_RUN.findall(text)):
        return False
    letters = _list_letters(text)
    return any(letters <= set(alphabet) for alphabet in _ALPHABETS[encoding])


def _list_letters(text: str) -> set[str]:
    """Return a text's letters beyond ASCII, in lower case. The signs in 1º and µ are none."""
    return {letter for letter in set(text.lower()) if letter.isalpha() and not letter.isascii()} - set("ªºµ")
