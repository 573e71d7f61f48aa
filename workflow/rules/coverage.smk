# Written by `make rules` from the stages in src/popmomentum/catalog/coverage.py. Edit those.


rule coverage:
    """List every region-year that a source mentions, and why it lacks results if it does."""
    input:
        population_source=optional(source("population")),
        mortality_source=optional(source("mortality")),
        fertility_source=optional(source("fertility")),
        births_source=optional(source("births")),
        undercoverage_source=optional(source("undercoverage")),
        migration_source=optional(source("migration")),
        sex_ratio_at_birth_source=optional(source("sex_ratio_at_birth")),
        adjust_notes=optional(notes("adjust")),
        life_tables_notes=optional(notes("life_tables")),
        fertility_notes=optional(notes("fertility")),
        align_notes=optional(notes("align")),
        population=optional(table("population")),
        life_tables=optional(table("life_tables")),
        fertility=optional(table("fertility")),
        pearson=optional(table("pearson")),
        schedule_constants=optional(table("schedule_constants")),
        region_members=optional(table("region_members")),
    output:
        coverage=made("coverage"),
        notes=made("notes/coverage"),
    log:
        log("coverage"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("coverage"),
    run:
        run_step("coverage", input, output, wildcards)
