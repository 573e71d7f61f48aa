"""The SPE accounts, from the effects and flows that the paper prints."""

from pathlib import Path

from popmomentum.stages.migration.spe import close_accounts, sum_by_scope
from published.datasets import cell
from published.section import Row, Section, from_printed, in_words, printed

_SEX_RATIO = 1.053
_WITHIN = from_printed(0, inputs=7)  # the effects of births and of six flows


def sections(data: Path) -> list[Section]:
    paper, flows = (printed(name).assign(year=2001) for name in ("provinces_2001", "provinces_2001_flows"))
    # N is printed to three digits and the provinces' sex ratios not at all, but Table 2 gives N / (1 + s).
    per_birth = paper["births_effect"] / (paper["births"] - paper["replacement_births"])
    accounts = close_accounts(
        paper.assign(generations=per_birth * (1 + _SEX_RATIO), sex_ratio=_SEX_RATIO), flows
    )
    scopes = sum_by_scope(flows, accounts)
    rows = []
    for given in paper.to_dict("records"):
        region = given["region"]
        for name, table in (
            ("total_effect", 5),
            ("migration_effect", 5),
            ("replacement_in_migration", 6),
            ("fill_the_gap_births", 7),
        ):
            ours = cell(accounts, name, region=region)
            rows.append(Row(f"Table {table}", f"{region}, {in_words(name)}", given[name], ours, _WITHIN))
        for scope in ("international", "internal"):
            ours = cell(scopes, "net_effect", region=region, scope=scope)
            rows.append(Row("Table 5", f"{region}, {scope} effect", given[f"{scope}_effect"], ours, _WITHIN))
    text = (
        "The printed births, flows and effects (Tables 2 to 4 and B2), fed to the pipeline's "
        "accounts. The effects themselves rest on census microdata that is not public. New Brunswick's "
        "32,114 for 7,758 Canada-born departures is 4.1 a person, against about 1.7 elsewhere; that error "
        "carries into both sides. British Columbia's immigrants are printed as worth 66,630; its own row "
        "and total need 66,360, which is used."
    )
    return [Section("provinces", text, rows)]
