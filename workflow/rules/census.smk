# Written by `make rules` from the stages in src/popmomentum/catalog/census.py. Edit those.


rule heaping:
    """Judge the counts: the UN's age-sex accuracy index, and Whipple's and Myers' indices."""
    input:
        population_source=source("population"),
        population=table("population"),
        smoothed_ages=optional(table("smoothed_ages")),
        region_members=optional(table("region_members")),
    output:
        age_heaping=made("age_heaping"),
        census_quality=made("census_quality"),
        notes=made("notes/heaping"),
    log:
        log("heaping"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("heaping"),
    run:
        run_step("heaping", input, output, wildcards)


rule smooth:
    """Smooth the counts by age, keeping each sex's total."""
    input:
        population_source=optional(source("population")),
        mortality_source=optional(source("mortality")),
        fertility_source=optional(source("fertility")),
    output:
        smoothed_ages=made("smoothed_ages"),
        notes=made("notes/smooth"),
    log:
        log("smooth"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("smooth"),
    run:
        run_step("smooth", input, output, wildcards)


rule completeness:
    """The completeness of deaths from two censuses, by growth balance and by extinct generations."""
    input:
        population_source=optional(source("population")),
        mortality_source=optional(source("mortality")),
        fertility_source=optional(source("fertility")),
        undercoverage_source=optional(source("undercoverage")),
        migration_source=optional(source("migration")),
    output:
        completeness=made("completeness"),
        completeness_by_age=made("completeness_by_age"),
        death_adjustment=made("death_adjustment"),
        notes=made("notes/completeness"),
    log:
        log("completeness"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("completeness"),
    run:
        run_step("completeness", input, output, wildcards)


rule parity:
    """Brass's P/F: children ever born over those that last year's births would give."""
    input:
        population_source=optional(source("population")),
        mortality_source=optional(source("mortality")),
        fertility_source=optional(source("fertility")),
        births_source=optional(source("births")),
        sex_ratio_at_birth_source=optional(source("sex_ratio_at_birth")),
        undercoverage_source=optional(source("undercoverage")),
        smoothed_ages=optional(table("smoothed_ages")),
    output:
        parity_ratios=made("parity_ratios"),
        notes=made("notes/parity"),
    log:
        log("parity"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("parity"),
    run:
        run_step("parity", input, output, wildcards)


rule children:
    """The children under 10 that mothers, fertility and survival imply, beside those counted."""
    input:
        population_source=optional(source("population")),
        mortality_source=optional(source("mortality")),
        fertility_source=optional(source("fertility")),
        births_source=optional(source("births")),
        sex_ratio_at_birth_source=optional(source("sex_ratio_at_birth")),
        smoothed_ages=optional(table("smoothed_ages")),
        undercoverage_source=optional(source("undercoverage")),
        death_adjustment=optional(table("death_adjustment")),
        parity_ratios=optional(table("parity_ratios")),
    output:
        missed_children=made("missed_children"),
        notes=made("notes/children"),
    log:
        log("children"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("children"),
    run:
        run_step("children", input, output, wildcards)


rule undercoverage_effect:
    """Replay the stages from the counts as enumerated, to show what each step of mending changed."""
    input:
        population_source=source("population"),
        population=table("population"),
        mortality_source=optional(source("mortality")),
        fertility_source=optional(source("fertility")),
        births_source=optional(source("births")),
        sex_ratio_at_birth_source=optional(source("sex_ratio_at_birth")),
        smoothed_ages=optional(table("smoothed_ages")),
        undercoverage_source=optional(source("undercoverage")),
        death_adjustment=optional(table("death_adjustment")),
        parity_ratios=optional(table("parity_ratios")),
        missed_children=optional(table("missed_children")),
        region_members=optional(table("region_members")),
        life_tables=optional(table("life_tables")),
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
