# Written by `make rules` from the stages in src/popmomentum/catalog/uncertainty.py. Edit those.


rule intervals:
    """Intervals by the delta method, for chance in births and deaths and for error in undercoverage."""
    input:
        schedules=table("schedules"),
        schedule_constants=table("schedule_constants"),
        life_tables=table("life_tables"),
        mortality_basis=table("mortality_basis"),
        fertility_basis=table("fertility_basis"),
        population=table("population"),
        undercoverage_source=optional(source("undercoverage")),
        member_population=optional(table("member_population")),
        region_members=optional(table("region_members")),
        missed_children=optional(table("missed_children")),
    output:
        intervals=made("intervals"),
        notes=made("notes/intervals"),
    log:
        log("intervals"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("intervals"),
    run:
        run_step("intervals", input, output, wildcards)


rule sensitivities:
    """How r and the SPE answer to fertility and mortality at each age."""
    input:
        schedules=table("schedules"),
        schedule_constants=table("schedule_constants"),
        life_tables=table("life_tables"),
    output:
        sensitivities=made("sensitivities"),
        notes=made("notes/sensitivities"),
    log:
        log("sensitivities"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("sensitivities"),
    run:
        run_step("sensitivities", input, output, wildcards)


rule momentum_change:
    """Split each change in momentum into age structure, mortality and fertility."""
    input:
        schedules=table("schedules"),
        schedule_constants=table("schedule_constants"),
        momentum=table("momentum"),
    output:
        momentum_change=made("momentum_change"),
        notes=made("notes/momentum_change"),
    log:
        log("momentum_change"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("momentum_change"),
    run:
        run_step("momentum_change", input, output, wildcards)
