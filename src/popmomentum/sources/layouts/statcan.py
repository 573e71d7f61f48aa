"""Statistics Canada: full tables and database-loading files, "as displayed" pivots, and life tables."""

import re
from collections.abc import Callable

from popmomentum.sources.labels import Facts, read_age, read_sex, read_year, words
from popmomentum.sources.layout import Layout, Request, filled_rightwards, merged
from popmomentum.sources.layouts import statcan_labels as labels
from popmomentum.sources.sheet import Sheet

_SYMBOLS = r"^(\.\.\.?|[xF]|-?[\d ,.]*\d) ?[A-Eprst]*$"
_PERIOD = r"\d{4}( ?(/|to|à) ?\d{4})?"


def full_table(sheet: Sheet, request: Request) -> Layout | None:
    names = sheet.head[0]
    plain = list(map(words, names))
    if plain[:2] not in (["ref date", "geo"], ["periode de reference", "geo"]):
        return None

    def column(*spellings: str) -> int | None:
        return next((index for index, name in enumerate(plain) if name in spellings), None)

    end = column("uom", "unite de mesure", "coordinate", "coordonnee", "coordonnees", "value", "valeur")
    dimensions = {index: names[index] for index in range(end or 0) if plain[index] != "dguid"}
    readers = {(index,): labels.reader_for(name) for index, name in dimensions.items()}
    for index, read in (
        (column("scalar factor", "facteur scalaire"), labels.read_scalar),
        (column("status", "statut"), labels.read_status),
    ):
        if index is not None:
            readers[index,] = read
    value = column("value", "valeur")
    values: dict[int, Facts] = {} if value is None else {value: {}}
    # The census spreads its last dimension over columns such as "Gender (3):Men+[2]".
    for index, name in enumerate(names):
        if member := re.fullmatch(r"(.*):(.*)\[\d+\]", name):
            values[index], dimensions[index] = labels.reader_for(member[1])(member[2]), member[1]
    split_year = len(sheet.head) > 1 and "/" in "".join(sheet.head[1][:1])
    common = labels.implied_by(list(dimensions.values()), split_year, is_census=value is None)
    decimal = "," if any("," in row[value] for row in sheet.head[1:] if value and len(row) > value) else "."
    return Layout("Statistics Canada, full table", 0, names, readers, values, common, decimal)


def as_displayed(sheet: Sheet, request: Request) -> Layout | None:
    head = sheet.head
    number = re.search(r"(Table|Tableau) ?: (\d\d)-\d\d-\d{4}", sheet.text_above(12))
    tops = [index for index, row in enumerate(head[:40]) if sum(map(bool, row)) > 1 and _is_heading(row)]
    if not number or not tops:
        return None
    top = tops[0]
    # Row labels fill the columns before the first heading; the last header row names them.
    stubs = next(index for index in range(1, len(head[top])) if head[top][index])
    stubs += bool(re.match(r"geograph", words(head[top][stubs]))) and not head[top][0]
    last = next((index for index in range(top, len(head)) if _is_last_heading(head, index, stubs)), top)
    width = max(len(row) for row in head[top : last + 1])
    values: dict[int, Facts] = {index: {} for index in range(stubs, width)}
    dimensions = head[last][:stubs]
    for index in range(top, last + 1):
        cells = filled_rightwards((head[index] + [""] * width)[stubs:width])
        is_period = bool(re.fullmatch(_PERIOD, labels.without_footnotes(cells[0])))
        name = "Reference period" if is_period else head[index][stubs - 1]
        dimensions.append(name)
        read = _displayed(name)
        meanings = {cell: read(cell) for cell in set(cells)}
        values = {column: merged(facts, meanings[cells[column - stubs]]) for column, facts in values.items()}
    header = last + (last + 1 < len(head) and not any(head[last + 1][:stubs]))
    units = " ".join(head[header][stubs:]) if header > last else ""
    thousands = re.search(r"x ?1[, ]?000\b", f"{units} {sheet.text_above(top)}")
    split_year = any("/" in cell for row in head[top : last + 1] for cell in row[stubs : stubs + 1])
    common = labels.implied_by(dimensions, split_year, is_census=number[2] == "98")
    readers = {(index,): _never_blank(_displayed(dimensions[index])) for index in range(stubs)}
    return Layout(
        "Statistics Canada, as displayed",
        header,
        [str(index + 1) for index in range(width)],
        readers,
        values,
        merged(common, {"scale": 1e3} if thousands else {}),
        decimal="." if number[1] == "Table" else ",",
        flags=_SYMBOLS,
        ends_at_blank_row=True,
    )


def _is_heading(row: list[str]) -> bool:
    return any(re.match(r"geograph", words(cell)) and ":" not in cell for cell in row[:4])


def _is_last_heading(head: list[list[str]], index: int, stubs: int) -> bool:
    """The row of periods; or, where periods run down the side, the row that names them."""
    row = head[index] + [""] * (stubs + 1)
    names_periods = any(labels.reader_for(cell) is read_year for cell in row[:stubs])
    return names_periods or bool(re.fullmatch(_PERIOD, labels.without_footnotes(row[stubs])))


def _displayed(dimension: str) -> Callable[[str], Facts]:
    read = labels.reader_for(dimension)
    return lambda label: read(labels.without_footnotes(label))


def _never_blank(read: Callable[[str], Facts]) -> Callable[[str], Facts]:
    problem = "a label is left blank; download the table for database loading instead"
    return lambda label: read(label) if label else {"problem": problem}


def life_table_workbook(sheet: Sheet, request: Request) -> Layout | None:
    """Catalogue 84-537-X, with a sheet for each region and sex."""
    for header, names in enumerate(sheet.head[:8]):
        ages = [index for index, name in enumerate(names) if words(name) == "age"]
        title = re.search(
            rf"(?:life tables?|mortalité[^,]*), ([^,]+), (.+?) ({_PERIOD})$", sheet.text_above(header)
        )
        if title and ages and {"lx", "Lx"} <= set(names):
            return Layout(
                "Statistics Canada, life tables",
                header,
                names,
                {(ages[0],): lambda label: read_age(label, bare_width=1)},
                {names.index(name): {"measure": name} for name in ("lx", "Lx")},
                merged(read_sex(title[1]) | {"total": 0}, labels.read_region(title[2]), read_year(title[3])),
            )
    return None
