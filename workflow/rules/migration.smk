rule migration:
    """Each flow of migrants by sex and age, with the daughters that its women will still have."""
    input:
        schedules=table("schedules"),
        schedule_constants=table("schedule_constants"),
        population=table("population"),
        member_population=optional(table("member_population")),
        region_members=optional(table("region_members")),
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
