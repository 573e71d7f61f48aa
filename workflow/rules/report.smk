rule largest:
    """Find the region that gets the regional figures where the config has no focus."""
    input:
        tables=inputs_of("largest"),
    output:
        region=work("largest.json"),
    log:
        log("largest"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("largest"),
    run:
        run_step("largest", input, output, wildcards)


rule figure:
    """One figure, from the tables that catalog/figures/ names for it, with the numbers that it plots."""
    input:
        tables=inputs_of("figures/{figure}"),
    output:
        png=ready("figures/{figure}.png"),
        svg=ready("figures/{figure}.svg"),
        csv=ready("figures/{figure}.csv"),
    log:
        log("figures/{figure}"),
    priority: -1  # many and short, they keep the other cores busy beside the explorer
    resources:
        **sized,
    params:
        fingerprint=fingerprint("figures/{figure}"),
    run:
        run_step("figures/{figure}", input, output, wildcards)


rule workbook:
    """The summary tables as one Excel workbook, with the warnings on each row."""
    input:
        tables=inputs_of("summary"),
    output:
        workbook=ready("summary.xlsx"),
    log:
        log("summary"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("summary"),
    run:
        run_step("summary", input, output, wildcards)


rule explorer:
    """One page, to be read offline, with every region's results and a map."""
    input:
        tables=inputs_of("explorer"),
        shapes=raw_files("explorer"),
    output:
        page=ready("explorer.html"),
    log:
        log("explorer"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("explorer"),
    run:
        run_step("explorer", input, output, wildcards)


rule page:
    """A dataset's report: its findings and figures, its validation, its notes and its sources."""
    input:
        results=inputs_of("report"),
    output:
        report=ready("report.html"),
    log:
        log("report"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("report"),
    run:
        run_step("report", input, output, wildcards)


rule figures:
    """Every figure of every dataset."""
    input:
        results("figures"),


rule report:
    """The reports, and so everything."""
    input:
        rules.all.input,
