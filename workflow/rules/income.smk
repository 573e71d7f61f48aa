# Written by `make rules` from the stages in src/popmomentum/catalog/income.py. Edit those.


rule income:
    """Simulate immigration and income per head, a generation at a time (Denton and Spencer)."""
    input:
        schedules=optional(table("schedules"), to="income"),
        schedule_constants=optional(table("schedule_constants"), to="income"),
    output:
        income=made("income"),
        income_immigrants=made("income_immigrants"),
        income_quota=made("income_quota"),
        notes=made("notes/income"),
    log:
        log("income"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("income"),
    run:
        run_step("income", input, output, wildcards)
