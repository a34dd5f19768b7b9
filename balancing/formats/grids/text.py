"""Bytes to text, in the encodings that spreadsheets and editors save."""

import codecs
import re
import unicodedata

import charset_normalizer

from balancing.formats.faults import NOWHERE, Findings, Place, refusal, short
from balancing.formats.options import is_storable
from balancing.formats.words.vocabulary import role_of
from balancing.messages import Message

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1254", "cp1250", "cp1258", "cp1251", "cp949", "gb18030", "cp950", "cp932", "cp874")
_OFFERED = ("utf-8", "utf-16", *_CODE_PAGES, "cp850", "mac-roman")
_NOT_CHARACTER_SETS = ("punycode", "idna", "unicode-escape", "raw-unicode-escape", "undefined")
_SAMPLE = 20_000
_ALPHABETS = {
    "cp1252": "äöüßéø àâçéèêëîïôùûœø áéíñóúü¿ªø áàâãçéêíóôõúªø àèéìòùø åäöæøé",
    "cp1254": "çğıöşüâîû\u0307",
    "cp1250": "ąćęłńóśźż áäčďéěíĺľňóôřšťúůýž áéíóöőúüű ăâîşţ čćđšž",
    "cp1258": "àáâãèéêìíòóôõùúýăđĩũơư" + "".join(map(chr, range(0x1EA1, 0x1EFA, 2))),
}
_USUAL_WORDS = {
    "cp1251": re.compile(r"(?<![^\0-@])(?:[А-ЯЁІЇЄ]?[а-яёіїє]+|[А-ЯЁІЇЄ]+)(?![^\0-@])"),
    "cp874": re.compile("(?<![A-Za-z])(?:[เ-ไ]?[กขคง-ญฐณ-ฮ](?:[ั-ู็]?[่-์]?[ะาำ]?))+(?![A-Za-z])"),
}
_COMMON_BYTES = {  # Each standard lists its frequent characters first.
    "gb18030": re.compile(rb"[\xb0-\xd7][\xa1-\xfe]"),
    "cp950": re.compile(rb"(?s)[\xa4-\xc6]."),
    "cp932": re.compile(rb"(?s)[\x81-\x83\x88-\x98]."),
}
_USUAL_SYLLABLE = re.compile(
    r"(?![\u1101\u1104\u1108\u110a\u110d])[\u1100-\u1112].[\u11a8\u11ab\u11af\u11b7\u11b8\u11bc]?"
)


def decode(data: bytes, given: str | None, findings: Findings) -> tuple[str, str]:
    """The text and the name of its encoding."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or given or _detect(data, findings)
    try:
        if codecs.lookup(encoding).name in _NOT_CHARACTER_SETS:
            raise LookupError(encoding)
        text = data.decode(encoding)
    except LookupError:
        cause = Message("file_unknown_encoding", '"{name}" is not a known encoding', name=short(encoding))
        raise refusal(cause, NOWHERE, "encoding", _working(data)) from None
    except UnicodeDecodeError as error:
        place = Place(row=data.count(b"\n", 0, error.start) + 1)
        cause = Message("file_wrong_encoding", "the file is damaged, or is not {name} text", name=encoding)
        raise refusal(cause, place, "encoding", _working(data)) from None
    if not is_storable(text):
        place = Place(row=text.count("\n", 0, max(0, text.find("\0"))) + 1)
        cause = Message(
            "file_not_text", "the file holds a NUL or another character that is not text; use CSV, xlsx or JSON"
        )
        raise refusal(cause, place)
    if codecs.lookup(encoding).name == "cp1258":  # It writes tones apart from their letters.
        text = unicodedata.normalize("NFC", text)
    return text.lstrip("\ufeff").rstrip("\x1a"), encoding  # DOS ended its files with Ctrl-Z.


def _working(data: bytes) -> list[str]:
    return [encoding for encoding in _OFFERED if _decodes(data, encoding)]


def _detect(data: bytes, findings: Findings) -> str:
    sample = data[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 8 + 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    if b"\0" in data or _decodes(data, "utf-8"):
        return "utf-8"
    lenient = data.decode("utf-8", "replace")
    damaged = lenient.count("\ufffd")
    if len(lenient) - len(lenient.encode("ascii", "ignore")) > 5 * damaged:
        return "utf-8"

    # No code page marks itself. Known header words are good evidence; the look of the text is only a hint.
    known = {page: _known_words(sample, page) for page in _CODE_PAGES if _decodes(data, page)}
    most = max(known.values(), default=0)
    words = b" ".join(re.findall(rb"[^\n\r,;\t]{0,30}[\x80-\xff][^\n\r,;\t]*", data[: 50 * _SAMPLE])[:500])[:_SAMPLE]
    pages = [page for page in known if known[page] == most] or ["cp1252"]
    best = _by_look(words, pages)
    if len({words.decode(page, "replace") for page in pages}) > 1 and not (most and best == pages[0]):
        cause = Message(
            "file_encoding_guessed",
            'the file does not state its encoding and was read as {name}, which gives "{text}"',
            name=best,
            text=short(words.decode(best, "replace")[:60]),
        )
        findings.warn(cause, NOWHERE, "encoding")
    return best


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _known_words(sample: bytes, page: str) -> int:
    """How many header words near the top are known thanks to their letters beyond ASCII."""
    cells = [cell for cell in re.split(r"[\r\n,;\t|]", sample.decode(page, "ignore"))[:300] if not cell.isascii()]
    known = [cell for cell in cells if role_of(cell) not in (None, role_of(re.sub(r"[^\0-\x7f]", "q", cell)))]
    return sum(_usual_share(cell, page) > 0.5 for cell in known)


def _by_look(words: bytes, pages: list[str]) -> str:
    """charset-normalizer needs a few sentences. So it chooses only among the pages that give usual letters."""
    usual = {page: _usual_share(words.decode(page, "replace"), page) for page in pages}
    likely = [page for page in pages if usual[page] >= max(usual.values()) - 0.05]
    found = charset_normalizer.from_bytes(words, cp_isolation=likely) if len(likely) > 1 else ()
    coherence = {page: match.coherence for match in found for page in match.could_be_from_charset}
    return max(likely, key=lambda page: (round(coherence.get(page, 0) / 0.3), usual[page]))


def _usual_share(text: str, page: str) -> float:
    """Of the characters beyond ASCII, those that stand as they would in one of the page's languages."""
    text = unicodedata.normalize("NFC", re.sub("[°º–—’“”«»№、，。（）]", " ", text))
    beyond = [char for char in text if not char.isascii()]
    if page in _ALPHABETS:  # Accented letters come a few at a time, among plain ones.
        kept = "".join(word for word in text.lower().split() if not re.search(r"[^\0-\x7f]{5}|^[^\0-\x7f]{2,}$", word))
        usual = max(sum(map(kept.count, letters)) for letters in _ALPHABETS[page].split())
    elif page in _USUAL_WORDS:
        usual = sum(map(len, _USUAL_WORDS[page].findall(text)))
    elif page == "cp949":  # Chinese read as Korean has doubled first consonants, and unusual last ones.
        usual = sum(bool(_USUAL_SYLLABLE.fullmatch(unicodedata.normalize("NFD", char))) for char in beyond)
        usual = len(beyond) if 5 * usual >= 4 * len(beyond) else usual
        usual -= sum(len(char.encode("euc-kr", "replace")) != 2 for char in beyond)
    else:
        usual = sum(bool(_COMMON_BYTES[page].fullmatch(char.encode(page, "replace"))) for char in beyond)
    return usual / max(1, len(beyond))
