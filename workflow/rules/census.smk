rule heaping:
    """Whipple's and Myers' indices of preference for final digits."""
    input:
        population=table("population"),
    output:
        age_heaping=made("age_heaping"),
        notes=made("notes/heaping"),
    log:
        log("heaping"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("heaping"),
    run:
        run_step("heaping", input, output, wildcards)


rule undercoverage_effect:
    """Replay the stages from the counts as enumerated, to show what adjusting them changed."""
    input:
        population_source=source("population"),
        undercoverage_source=source("undercoverage"),
        population=table("population"),
        mortality_source=optional(source("mortality")),
        fertility_source=optional(source("fertility")),
        births_source=optional(source("births")),
        sex_ratio_at_birth_source=optional(source("sex_ratio_at_birth")),
        region_members=optional(table("region_members")),
        fertility=optional(table("fertility")),
        intrinsic_rates=optional(table("intrinsic_rates")),
        momentum=optional(table("momentum")),
    output:
        undercoverage_effect=made("undercoverage_effect"),
        notes=made("notes/undercoverage_effect"),
    log:
        log("undercoverage_effect"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("undercoverage_effect"),
    run:
        run_step("undercoverage_effect", input, output, wildcards)
