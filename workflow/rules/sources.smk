rule ingest:
    """Read a role's raw files into observations: a row for each value, with its unit, date, file and line."""
    input:
        raw=raw_files("ingest/{role}"),
        spellings=inputs_of("ingest/{role}"),
    output:
        observations=directory(made("sources/{role}")),
    log:
        log("ingest/{role}"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("ingest/{role}"),
    run:
        run_step("ingest/{role}", input, output, wildcards)


rule check_config:
    """Say why a dataset cannot be planned, or which of its regions in focus are not in its sources."""
    input:
        observations=inputs_of("check_config"),
    output:
        checked=CHECKED,
    log:
        log("check_config"),
    localrule: True
    params:
        fingerprint=fingerprint("check_config"),
    run:
        run_step("check_config", input, output, wildcards)
