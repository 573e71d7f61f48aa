# Written by `make rules` from the stages in src/popmomentum/catalog/projection.py. Edit those.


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


rule mortality_trend:
    """Fit the trend of mortality to past deaths. Small regions share one, so it looks over all regions."""
    input:
        mortality_source=source("mortality"),
        population=every_shard(table("population")),
        member_population=every_shard(table("member_population")),
        life_tables=every_shard(table("life_tables")),
        mortality_basis=every_shard(table("mortality_basis")),
        schedule_constants=every_shard(table("schedule_constants")),
        region_members=optional(table("region_members")),
        death_adjustment=optional(table("death_adjustment")),
    output:
        mortality_trend=made("mortality_trend"),
        notes=made("notes/mortality_trend"),
    log:
        log("mortality_trend"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("mortality_trend"),
    run:
        run_step("mortality_trend", input, output, wildcards)


rule projection:
    """Project each region by cohort, under each scenario of fertility, mortality and migration."""
    input:
        schedules=table("schedules"),
        schedule_constants=table("schedule_constants"),
        mortality_basis=table("mortality_basis"),
        migration=optional(table("migration")),
        migration_totals=optional(table("migration_totals")),
        fertility_projection_by_age=optional(table("fertility_projection_by_age")),
        mortality_trend=optional(table("mortality_trend")),
        life_tables=optional(table("life_tables"), to="projection"),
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
