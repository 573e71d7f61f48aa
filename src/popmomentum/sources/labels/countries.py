"""Which country a name or a code stands for."""

import gettext
from functools import cache

from popmomentum.sources.labels.words import meaning, words

_LANGUAGES = ("fr", "es", "pt", "de", "it", "nl", "sv", "da", "nb", "fi", "is")
_ABRIDGED = {"rep": "republic", "dem": "democratic", "st": "saint", "fed": "federated", "sts": "states"}


def country_named(label: str) -> str | None:
    """Return the three-letter code in ISO 3166 of the country that a label names."""
    by_code, by_name = _load_countries()
    return by_code.get(label) or by_name.get(_sort_words(label)) or meaning("countries", label)


def _sort_words(name: str) -> str:
    """Return a name's words in full and in order, as publishers write "Korea, Rep." as they please."""
    kept = (word for word in words(name).split() if word not in ("the", "of", "and"))
    return " ".join(sorted(_ABRIDGED.get(word, word) for word in kept))


@cache
def _load_countries() -> tuple[dict[str, str], dict[str, str]]:
    """Return the countries' three-letter codes by any of their codes, and by their names."""
    import pycountry

    translations = [
        gettext.translation("iso3166-1", pycountry.LOCALES_DIR, [language], fallback=True)
        for language in _LANGUAGES
    ]
    by_code, by_name = {"EL": "GRC", "UK": "GBR"}, {}
    for country in pycountry.countries:
        by_code |= dict.fromkeys((country.alpha_2, country.alpha_3), country.alpha_3)
        names = [getattr(country, kind, "") for kind in ("name", "official_name", "common_name")]
        for name in filter(None, names):
            by_name[_sort_words(name)] = country.alpha_3
            for translation in translations:
                by_name.setdefault(_sort_words(translation.gettext(name)), country.alpha_3)
    return by_code, by_name
