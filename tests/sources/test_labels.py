"""What single labels and headings say, in each language."""

import gettext

import pycountry
import pytest

from popmomentum.frames.observations import ALL_AGES, OPEN, UNKNOWN_AGE
from popmomentum.sources.labels.dates import read_year, take_date
from popmomentum.sources.labels.facts import UNSTATED, Mark
from popmomentum.sources.labels.headings import read_heading
from popmomentum.sources.labels.key_names import key_named
from popmomentum.sources.labels.months import read_month
from popmomentum.sources.labels.periods import periods_in
from popmomentum.sources.labels.sex_and_age import is_total, read_age, read_sex
from popmomentum.sources.labels.units import take_unit
from popmomentum.sources.labels.vocabulary import spell_out
from popmomentum.sources.labels.words import folded, meaning

# The year, sex and age; men, women and their total; an open group from 85; population, births and deaths.
LANGUAGES = {
    "pl": "Rok|Płeć|Wiek|Mężczyźni|Kobiety|Ogółem|85 lat i więcej|Ludność|Urodzenia żywe|Zgony",
    "hu": "Év|Nem|Korcsoport|Férfi|Nő|Összesen|85 éves és idősebb|Népesség|Élveszületések|Halálozások",
    "tr": "YIL|CİNSİYET|Yaş grubu|Erkek|Kadın|Toplam|85 yaş ve üzeri|Nüfus|Doğum sayısı|Ölüm sayısı",
    "ja": "年次|男女別|年齢（５歳階級）|男|女|総数|８５歳以上|総人口|出生数|死亡数",
    "ko": "시점|성별|연령별|남자|여자|계|85세 이상|총인구|출생아수|사망자수",
    "zh-Hans": "年份|性别|年龄组|男性|女性|合计|85岁及以上|人口数|出生人数|死亡人数",
    "zh-Hant": "年別|性別|年齡組|男|女|總計|85歲以上|人口數|出生數|死亡數",
    "cs": "Rok|Pohlaví|Věk|Muži|Ženy|Celkem|85 a více let|Počet obyvatel|Živě narození|Zemřelí",
    "sk": "Rok|Pohlavie|Vek|Muži|Ženy|Spolu|85 a viac rokov|Počet obyvateľov|Živonarodení|Zomretí",
    "sl": "Leto|Spol|Starost|Moški|Ženske|Skupaj|85 ali več let|Prebivalstvo|Živorojeni|Umrli",
    "hr": "Godina|Spol|Dob|Muškarci|Žene|Ukupno|85 i više godina|Stanovništvo|Živorođeni|Umrli",
    "sr": "Година|Пол|Старост|Мушко|Женско|Укупно|85 и више|Становништво|Живорођени|Умрли",
    "ro": "Anul|Sexe|Vârsta|Bărbați|Femei|Total|85 ani și peste|Populația|Născuți vii|Decedați",
    "bg": "Година|Пол|Възраст|Мъже|Жени|Общо|85 и повече години|Население|Живородени|Умирания",
    "ru": "Год|Пол|Возраст|Мужчины|Женщины|Всего|85 лет и старше|Население|Родившиеся|Число умерших",
    "uk": "Рік|Стать|Вік|Чоловіки|Жінки|Усього|85 років і старше|Населення|Живонароджені|Померлі",
    "el": "Έτος|Φύλο|Ηλικία|Άρρενες|Θήλεις|Σύνολο|85 ετών και άνω|Πληθυσμός|Γεννήσεις|Θάνατοι",
    "et": "Aasta|Sugu|Vanus|Mehed|Naised|Kokku|85 ja vanemad|Rahvaarv|Elussünnid|Surmad",
    "lv": "Gads|Dzimums|Vecums|Vīrieši|Sievietes|Pavisam|85 gadi un vairāk|Iedzīvotāji|Dzimušie|Mirušie",
    "lt": "Metai|Lytis|Amžius|Vyrai|Moterys|Iš viso|85 ir vyresni|Gyventojai|Gimusieji|Mirusieji",
    "id": "Tahun|Jenis Kelamin|Umur|Laki-laki|Perempuan|Jumlah|85 tahun ke atas|Penduduk|Kelahiran|Kematian",
}


def group(label):
    facts = read_age(label)
    return facts.get("age"), facts.get("width")


@pytest.mark.parametrize("language", LANGUAGES)
def test_basic_words_are_known(language):
    year, sex, age, men, women, total, oldest, *measures = LANGUAGES[language].split("|")
    assert [key_named(name) for name in (year, sex, age)] == ["year", "sex", "age"]
    assert [read_sex(label).get("sex") for label in (men, women, total)] == ["male", "female", "both"]
    assert group(oldest) == (85, OPEN)
    headings = [read_heading(measure, None) for measure in measures]
    assert [heading.facts.get("measure") for heading in headings] == ["population", "births", "deaths"]
    assert not any(heading.rest for heading in headings)


def test_phrase_is_spelled_out():
    assert spell_out("(old )?wom[ae]ns?") == {
        f"{age}{word}" for age in ("", "old ") for word in ("woman", "women", "womans", "womens")
    }


def test_folding_keeps_syllables_and_drops_accents():
    assert folded("Łódź Iğdır ２０ 서울 ガス") == "lodz igdir 20 서울 ガス"


@pytest.mark.parametrize(
    "name", ["男鹿市", "女川町", "경상남도", "남구", "여수시", "NO", "No", "NOK", "KOR", "POL", "IL"]
)
def test_name_or_code_says_nothing(name):
    assert not read_heading(name, None).facts
    assert key_named(name) is None


def test_no_province_or_country_is_a_sex_or_a_total():
    names = {place.name for place in pycountry.subdivisions} | {place.name for place in pycountry.countries}
    names |= {country.alpha_3 for country in pycountry.countries}
    for language in ("ja", "ko", "zh_CN", "ru", "pl", "hu", "tr"):
        translate = gettext.translation("iso3166-1", pycountry.LOCALES_DIR, [language], fallback=True).gettext
        names |= {translate(country.name) for country in pycountry.countries}
    misread = {
        name for name in names if meaning("sexes", name) or is_total(name) or meaning("measures", name)
    }
    assert misread <= {"Male", "Man", "SRB"}  # the reader tells these by the names beside them


@pytest.mark.parametrize(
    ("label", "expected"),
    [
        ("20--24", (20, 5)),
        ("20〜24歳", (20, 5)),
        ("20~24세", (20, 5)),
        ("20-24 >>", (20, 5)),
        ("A20: 20-24", (20, 5)),
        ("od 20 do 24 lat", (20, 5)),
        ("20歳以上25歳未満", (20, 5)),
        ("15歳未満", (0, 15)),
        ("14세 이하", (0, 15)),
        ("不满1岁", (0, 1)),
        ("до 1 года", (0, 1)),
        ("90-X", (90, OPEN)),
        ("7세", (7, UNSTATED)),
        ("Sin información", (UNKNOWN_AGE, OPEN)),
        ("年齢不詳", (UNKNOWN_AGE, OPEN)),
        ("Toplam - Total", (ALL_AGES, OPEN)),
        ("90 ve üzeri / 90 and over", (90, OPEN)),
        ("90 oed a throsodd / 90 and over", (90, OPEN)),
        ("20-24歳 20-24 years old", (20, 5)),
        ("90 ve altı / 90 and over", (None, None)),
        ("90 oed a throsodd / 90", (None, None)),
        ("Kent - Total", (None, None)),
    ],
)
def test_age_is_read(label, expected):
    assert group(label) == expected


@pytest.mark.parametrize(
    ("label", "sex"),
    [("Férfi / Male", "male"), ("女 Female", "female"), ("Erkek-Male", "male"), ("Kadın-Male", None)],
)
def test_sex_in_two_languages_must_agree(label, sex):
    assert read_sex(label).get("sex") == sex


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("Yaş grubu - Age group", "age"),
        ("年齢 Age", "age"),
        ("Rhyw / Sex", "sex"),
        ("SEX: Sex", "sex"),
        ("Monat", "month"),
        ("SEX: Female", None),
        ("Births / Year", None),
        ("Part-time", None),
    ],
)
def test_key_is_named(name, key):
    assert key_named(name) == key


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("per one thousand women", {"per": 1000}),
        ("per hundred thousand", {"per": 100_000}),
        ("por cada mil mujeres", {"per": 1000}),
        ("na 1000 kobiet", {"per": 1000}),
        ("ezer nőre jutó", {"per": 1000}),
        ("1000 elaniku kohta", {"per": 1000}),
        ("на 1000 женщин", {"per": 1000}),
        ("人口千対", {"per": 1000}),
        ("人口10万対", {"per": 100_000}),
        ("인구 천명당", {"per": 1000}),
        ("1,000명당", {"per": 1000}),
        ("(単位：千人)", {"times": 1000}),
        ("(万人)", {"times": 10_000}),
        ("w tys.", {"times": 1000}),
        ("bin kişi", {"times": 1000}),
        ("age bin", {}),
    ],
)
def test_unit_is_read(text, unit):
    assert take_unit(folded(text))[0] == unit


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("2020年12月31日", 1),
        ("令和２年１月１日現在", 0),
        ("民國109年底", 1),
        ("2020년 7월 1일", 0.5),
        ("2020. január 1.", 0),
        ("31 Aralık 2020", 1),
        ("stan w dniu 31 grudnia 2020", 1),
        ("на 1 января 2020 года", 0),
        ("k 31. 12. 2020", 1),
    ],
)
def test_day_is_read(text, day):
    facts = take_date(folded(text))[0]
    assert (facts["year"], facts["day"]) == (2020, day)


@pytest.mark.parametrize("label", ["2020M03", "March 2020", "Mar-2020", "2020-03", "03/2020", "2020年3月"])
def test_month_of_a_year_is_read(label):
    facts = read_year(label)
    assert (facts["year"], facts["month"]) == (2020, 3)
    assert facts["marks"] & Mark.PART_OF_YEAR


@pytest.mark.parametrize("label", ["2020Q3", "2020 Q3", "Q3 2020", "3. Quartal 2020", "III kwartał 2020"])
def test_quarter_of_a_year_is_read(label):
    facts = read_year(label)
    assert (facts["year"], facts["quarter"]) == (2020, 3)


def test_label_is_a_month_only_beside_months():
    months, seasons = ["2011-10", "2011-11", "2011-12"], ["2010-11", "2011-12", "2012-13"]
    assert read_year("2011-12", periods_in(months))["month"] == 12
    assert "month" not in read_year("2011-12", periods_in(seasons))


def test_month_alone_is_read_but_a_bare_number_needs_a_heading():
    assert [read_month(label)["month"] for label in ("January", "März", "M04", "5월")] == [1, 3, 4, 5]
    assert read_month("Q2")["quarter"] == read_month("2", "quarter")["quarter"] == 2
    assert "problem" in read_month("2")


def test_month_in_a_heading_counts_only_if_nothing_else_is_unknown():
    assert read_heading("Females, March 2020", None).facts["month"] == 3
    assert "month" not in read_heading("Viña del Mar 2020", None).facts
    assert "month" not in read_heading("Jan-Mar 2020", None).facts


@pytest.mark.parametrize("text", ["2019ᵖ", "2019r", "2019 (p)", "Année 2019"])
def test_flag_on_a_year_changes_nothing(text):
    heading = read_heading(text, None)
    assert (heading.facts, heading.rest) == ({"year": 2019}, "")


@pytest.mark.parametrize(
    ("text", "measure"),
    [
        ("q(x)", "qx"),
        ("L(x)", "Lx"),
        ("Person-years lived T(x)", "unused"),
        ("Average years lived a(x,n)", "ax"),
        ("Cohort 1960", "unused"),
    ],
)
def test_measure_is_read(text, measure):
    assert read_heading(text, None).facts["measure"] == measure


def test_births_per_thousand_women_are_no_crude_rate():
    assert read_heading("Births per 1,000 women", "births").facts["measure"] == "asfr"
    assert read_heading("Births per 1,000 persons", "births").facts["measure"] == "crude_birth_rate"


def test_japanese_word_for_both_mx_and_qx_names_neither():
    assert not read_heading("死亡率", "mortality").facts
    assert read_heading("死亡率 nqx", "mortality").facts["measure"] == "qx"
