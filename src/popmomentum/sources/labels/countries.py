"""Which country a name or a code stands for."""

import gettext
from functools import cache

from popmomentum.sources.labels.words import meaning, words

_LANGUAGES = ("fr", "es", "pt", "de", "it", "nl", "sv", "da", "nb", "fi", "is")


def country_named(label: str) -> str | None:
    """Its three-letter code in ISO 3166."""
    by_code, by_name = _countries()
    return by_code.get(label) or by_name.get(_plain(label)) or meaning("countries", label)


def _plain(name: str) -> str:
    """Publishers order and abridge a name's words as they please, as in "Korea, Rep."."""
    whole = {"rep": "republic", "dem": "democratic", "st": "saint", "fed": "federated", "sts": "states"}
    return " ".join(
        sorted(whole.get(each, each) for each in words(name).split() if each not in ("the", "of", "and"))
    )


@cache
def _countries() -> tuple[dict[str, str], dict[str, str]]:
    import pycountry

    translations = [
        gettext.translation("iso3166-1", pycountry.LOCALES_DIR, [each], fallback=True) for each in _LANGUAGES
    ]
    by_code, by_name = {"EL": "GRC", "UK": "GBR"}, {}
    for country in pycountry.countries:
        by_code |= dict.fromkeys((country.alpha_2, country.alpha_3), country.alpha_3)
        names = [getattr(country, each, "") for each in ("name", "official_name", "common_name")]
        for name in filter(None, names):
            by_name[_plain(name)] = country.alpha_3
            for each in translations:
                by_name.setdefault(_plain(each.gettext(name)), country.alpha_3)
    return by_code, by_name
