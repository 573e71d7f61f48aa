# Written by `make rules` from the stages in src/popmomentum/catalog/migration.py. Edit those.


rule migration:
    """Each flow of migrants by sex and age, with the daughters that its women will still have."""
    input:
        schedules=table("schedules"),
        schedule_constants=table("schedule_constants"),
        population=table("population"),
        member_population=optional(table("member_population")),
        region_members=optional(table("region_members")),
        original_counts=optional(table("original_counts"), to="migration"),
        mortality_source=optional(source("mortality"), to="migration"),
        fertility_source=optional(source("fertility"), to="migration"),
        births_source=optional(source("births"), to="migration"),
        death_adjustment=optional(table("death_adjustment"), to="migration"),
        parity_ratios=optional(table("parity_ratios"), to="migration"),
        life_tables=optional(table("life_tables"), to="migration"),
        mortality_basis=optional(table("mortality_basis"), to="migration"),
        fertility=optional(table("fertility"), to="migration"),
        fertility_basis=optional(table("fertility_basis"), to="migration"),
        migration_source=optional(source("migration")),
    output:
        migration_totals=made("migration_totals"),
        migration=made("migration"),
        notes=made("notes/migration"),
    log:
        log("migration"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("migration"),
    run:
        run_step("migration", input, output, wildcards)


rule components_of_change:
    """Set each count, with the births, deaths and migrants that follow it, beside the next count."""
    input:
        population=table("population"),
        original_counts=table("original_counts"),
        mortality_source=optional(source("mortality")),
        fertility_source=optional(source("fertility")),
        births_source=optional(source("births")),
        death_adjustment=optional(table("death_adjustment")),
        parity_ratios=optional(table("parity_ratios")),
        life_tables=optional(table("life_tables")),
        mortality_basis=optional(table("mortality_basis")),
        fertility=optional(table("fertility")),
        fertility_basis=optional(table("fertility_basis")),
        schedules=optional(table("schedules")),
        schedule_constants=optional(table("schedule_constants")),
        migration_totals=optional(table("migration_totals")),
        region_members=optional(table("region_members")),
    output:
        components_of_change=made("components_of_change"),
        notes=made("notes/components_of_change"),
    log:
        log("components_of_change"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("components_of_change"),
    run:
        run_step("components_of_change", input, output, wildcards)


rule migration_balance:
    """Add up internal moves over all regions, where they should cancel."""
    input:
        migration_totals=every_shard(table("migration_totals")),
        region_members=optional(table("region_members")),
    output:
        migration_balance=made("migration_balance"),
        notes=made("notes/migration_balance"),
    log:
        log("migration_balance"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("migration_balance"),
    run:
        run_step("migration_balance", input, output, wildcards)


rule spe:
    """The stationary population equivalent, and what a year's births and migrants add to it (Edmonston)."""
    input:
        schedules=table("schedules"),
        schedule_constants=table("schedule_constants"),
        momentum=table("momentum"),
        migration=optional(table("migration")),
    output:
        spe=made("spe"),
        spe_flows=made("spe_flows"),
        spe_scopes=made("spe_scopes"),
        notes=made("notes/spe"),
    log:
        log("spe"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("spe"),
    run:
        run_step("spe", input, output, wildcards)


rule ultimate_populations:
    """The populations that constant fertility and migration lead to, with Ryder's indices."""
    input:
        schedules=table("schedules"),
        schedule_constants=table("schedule_constants"),
        spe=table("spe"),
        migration=optional(table("migration")),
    output:
        ultimate_populations=made("ultimate_populations"),
        notes=made("notes/ultimate_populations"),
    log:
        log("ultimate_populations"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("ultimate_populations"),
    run:
        run_step("ultimate_populations", input, output, wildcards)
