rule momentum_paths:
    """The peak and the end of each path to the stationary population."""
    input:
        schedules=table("schedules"),
        schedule_constants=table("schedule_constants"),
        momentum=table("momentum"),
    output:
        momentum_paths=made("momentum_paths"),
        notes=made("notes/momentum_paths"),
    log:
        log("momentum_paths"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("momentum_paths"),
    run:
        run_step("momentum_paths", input, output, wildcards)


rule projection:
    """Project each region by cohort, under each scenario of fertility, mortality and migration."""
    input:
        schedules=table("schedules"),
        schedule_constants=table("schedule_constants"),
        migration=optional(table("migration")),
        fertility_projection_by_age=optional(table("fertility_projection_by_age")),
        life_tables=optional(table("life_tables"), to="projection"),
        mortality_basis=optional(table("mortality_basis"), to="projection"),
        fertility=optional(table("fertility"), to="projection"),
        fertility_basis=optional(table("fertility_basis"), to="projection"),
    output:
        projection=made("projection"),
        projection_by_age=made("projection_by_age"),
        growth_causes=made("growth_causes"),
        replacement_migration=made("replacement_migration"),
        notes=made("notes/projection"),
    log:
        log("projection"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("projection"),
    run:
        run_step("projection", input, output, wildcards)
