# Written by `make rules` from the stages in src/popmomentum/catalog/mortality.py. Edit those.


rule life_tables:
    """Life tables from deaths, death rates or published tables, closed at old ages by Kannisto's curve."""
    input:
        mortality_source=source("mortality"),
        population=optional(table("population")),
        member_population=optional(table("member_population")),
        region_members=optional(table("region_members")),
        death_adjustment=optional(table("death_adjustment")),
    output:
        life_tables=made("life_tables"),
        mortality_basis=made("mortality_basis"),
        notes=made("notes/life_tables"),
    log:
        log("life_tables"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("life_tables"),
    run:
        run_step("life_tables", input, output, wildcards)
