# Written by `make rules` from the stages in src/popmomentum/catalog/momentum.py. Edit those.


rule align:
    """Put population, life tables and fertility on one grid of ages."""
    input:
        population=table("population"),
        life_tables=table("life_tables"),
        mortality_basis=table("mortality_basis"),
        fertility=table("fertility"),
        sex_ratio_at_birth_source=optional(source("sex_ratio_at_birth")),
        member_population=optional(table("member_population")),
        region_members=optional(table("region_members")),
        population_source=optional(source("population")),
        mortality_source=optional(source("mortality")),
        adjust_notes=optional(notes("adjust")),
        life_tables_notes=optional(notes("life_tables")),
        pearson=optional(table("pearson"), to="align"),
        fertility_fitted=optional(table("fertility_fitted"), to="align"),
    output:
        schedules=made("schedules"),
        schedule_constants=made("schedule_constants"),
        notes=made("notes/align"),
    log:
        log("align"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("align"),
    run:
        run_step("align", input, output, wildcards)


rule intrinsic_rates:
    """The NRR, and the growth rate r that solves Lotka's equation, beside the crude rates."""
    input:
        schedules=table("schedules"),
        schedule_constants=table("schedule_constants"),
        fertility_basis=table("fertility_basis"),
    output:
        intrinsic_rates=made("intrinsic_rates"),
        notes=made("notes/intrinsic_rates"),
    log:
        log("intrinsic_rates"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("intrinsic_rates"),
    run:
        run_step("intrinsic_rates", input, output, wildcards)


rule momentum:
    """Total momentum, split into its stable and nonstable parts (Blue and Espenshade)."""
    input:
        schedules=table("schedules"),
        schedule_constants=table("schedule_constants"),
    output:
        momentum=made("momentum"),
        notes=made("notes/momentum"),
    log:
        log("momentum"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("momentum"),
    run:
        run_step("momentum", input, output, wildcards)


rule age_structure:
    """The observed, stable and stationary age distributions that momentum compares."""
    input:
        schedules=table("schedules"),
        schedule_constants=table("schedule_constants"),
        momentum=table("momentum"),
    output:
        age_structure=made("age_structure"),
        notes=made("notes/age_structure"),
    log:
        log("age_structure"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("age_structure"),
    run:
        run_step("age_structure", input, output, wildcards)


rule transition:
    """Momentum beside current and past fertility, and the stage of the demographic transition."""
    input:
        intrinsic_rates=table("intrinsic_rates"),
        momentum=table("momentum"),
        fertility_moments=table("fertility_moments"),
    output:
        transition=made("transition"),
        associations=made("associations"),
        notes=made("notes/transition"),
    log:
        log("transition"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("transition"),
    run:
        run_step("transition", input, output, wildcards)
