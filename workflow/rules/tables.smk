rule notes:
    """Gather every assumption, correction and warning into one table."""
    input:
        notes=inputs_of("notes"),
    output:
        notes=made("notes"),
    log:
        log("notes"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("notes"),
    run:
        run_step("notes", input, output, wildcards)


rule export_source:
    """A role's observations as Parquet, by which `explain` traces a number to its line."""
    input:
        observations=source("{role}"),
    output:
        parquet=ready("sources/{role}.parquet"),
    log:
        log("sources/{role}"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("sources/{role}"),
    run:
        run_step("sources/{role}", input, output, wildcards)


rule export_table:
    """A table's shards as one Parquet file, with its suite of expectations and how it fared."""
    input:
        shards=inputs_of("tables/{table}"),
    output:
        parquet=ready("tables/{table}.parquet"),
        suite=ready("expectations/{table}.json"),
        validation=ready("validation/{table}.json"),
    log:
        log("tables/{table}"),
    wildcard_constraints:
        table=PUBLISHED,
    resources:
        **sized,
    params:
        fingerprint=fingerprint("tables/{table}"),
    run:
        run_step("tables/{table}", input, output, wildcards)


rule export_intermediate:
    """The same, for a table that only passes between stages."""
    input:
        shards=inputs_of("intermediate/{table}"),
    output:
        parquet=ready("intermediate/{table}.parquet"),
        suite=ready("expectations/{table}.json"),
        validation=ready("validation/{table}.json"),
    log:
        log("intermediate/{table}"),
    wildcard_constraints:
        table=INTERMEDIATE,
    resources:
        **sized,
    params:
        fingerprint=fingerprint("intermediate/{table}"),
    run:
        run_step("intermediate/{table}", input, output, wildcards)


rule export_csv:
    """A table as CSV."""
    input:
        parquet=inputs_of("tables/{table}.csv"),
    output:
        csv=ready("tables/{table}.csv"),
    log:
        log("tables/{table}.csv"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("tables/{table}.csv"),
    run:
        run_step("tables/{table}.csv", input, output, wildcards)


rule tables:
    """Every table of every dataset."""
    input:
        results("tables"),
