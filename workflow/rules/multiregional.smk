# Written by `make rules` from the stages in src/popmomentum/catalog/multiregional.py. Edit those.


rule multiregional:
    """Regions that flows join, as one system: Rogers' life table, stable shares, momentum and projection."""
    input:
        migration_balance=table("migration_balance"),
        migration_source=source("migration"),
        migration=every_shard(table("migration")),
        migration_totals=every_shard(table("migration_totals")),
        schedules=every_shard(table("schedules")),
        schedule_constants=every_shard(table("schedule_constants")),
        population=every_shard(table("population")),
        life_tables=every_shard(table("life_tables")),
        momentum=every_shard(table("momentum")),
        region_members=optional(table("region_members")),
        fertility_projection_by_age=optional(table("fertility_projection_by_age")),
        mortality_trend=optional(table("mortality_trend")),
        mortality_basis=optional(table("mortality_basis"), to="multiregional"),
        fertility=optional(table("fertility"), to="multiregional"),
        fertility_basis=optional(table("fertility_basis"), to="multiregional"),
    output:
        spatial_flows=made("spatial_flows"),
        spatial_life_expectancy=made("spatial_life_expectancy"),
        spatial_reproduction=made("spatial_reproduction"),
        spatial_momentum=made("spatial_momentum"),
        spatial_values=made("spatial_values"),
        spatial_projection=made("spatial_projection"),
        notes=made("notes/multiregional"),
    log:
        log("multiregional"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("multiregional"),
    run:
        run_step("multiregional", input, output, wildcards)
