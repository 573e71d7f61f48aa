# Written by `make rules` from the stages in src/popmomentum/catalog/population.py. Edit those.


rule regions:
    """The members of each region that the config makes out of others."""
    input:
        population_source=optional(source("population")),
        mortality_source=optional(source("mortality")),
        fertility_source=optional(source("fertility")),
    output:
        region_members=made("region_members"),
        notes=made("notes/regions"),
    log:
        log("regions"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("regions"),
    run:
        run_step("regions", input, output, wildcards)


rule adjust:
    """Counts at mid-year, divided by 1 - u where an undercoverage rate u applies."""
    input:
        population_source=source("population"),
        undercoverage_source=optional(source("undercoverage")),
        smoothed_ages=optional(table("smoothed_ages")),
        missed_children=optional(table("missed_children")),
        region_members=optional(table("region_members")),
    output:
        population=made("population"),
        member_population=made("member_population"),
        original_counts=made("original_counts"),
        notes=made("notes/adjust"),
    log:
        log("adjust"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("adjust"),
    run:
        run_step("adjust", input, output, wildcards)
