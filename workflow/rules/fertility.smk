# Written by `make rules` from the stages in src/popmomentum/catalog/fertility.py. Edit those.


rule fertility:
    """Fertility by age, from births or rates, scaled to total births where those are given."""
    input:
        fertility_source=source("fertility"),
        births_source=optional(source("births")),
        sex_ratio_at_birth_source=optional(source("sex_ratio_at_birth")),
        population=optional(table("population")),
        member_population=optional(table("member_population")),
        region_members=optional(table("region_members")),
        parity_ratios=optional(table("parity_ratios")),
        life_tables=optional(table("life_tables"), to="fertility"),
    output:
        fertility=made("fertility"),
        fertility_basis=made("fertility_basis"),
        notes=made("notes/fertility"),
    log:
        log("fertility"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("fertility"),
    run:
        run_step("fertility", input, output, wildcards)


rule fertility_moments:
    """The TFR, and the mean, variance and higher moments of the age of fertility."""
    input:
        fertility_source=source("fertility"),
        fertility=table("fertility"),
        region_members=optional(table("region_members")),
        population=optional(table("population")),
    output:
        fertility_moments=made("fertility_moments"),
        notes=made("notes/fertility_moments"),
    log:
        log("fertility_moments"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("fertility_moments"),
    run:
        run_step("fertility_moments", input, output, wildcards)


rule pearson:
    """Fit Pearson's curves to those moments, and select the one that misplaces least fertility."""
    input:
        fertility=table("fertility"),
        fertility_moments=table("fertility_moments"),
        population=optional(table("population")),
    output:
        pearson=made("pearson"),
        fertility_fitted=made("fertility_fitted"),
        notes=made("notes/pearson"),
    log:
        log("pearson"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("pearson"),
    run:
        run_step("pearson", input, output, wildcards)


rule cohort_fertility:
    """Cumulate yearly rates along each cohort's diagonal."""
    input:
        fertility=table("fertility"),
    output:
        cohort_fertility=made("cohort_fertility"),
        notes=made("notes/cohort_fertility"),
    log:
        log("cohort_fertility"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("cohort_fertility"),
    run:
        run_step("cohort_fertility", input, output, wildcards)


rule fertility_projection:
    """Project the nation's TFR and mean age, and its regions by their indices (Verma and others)."""
    input:
        fertility_moments=every_shard(table("fertility_moments")),
        population=optional(table("population")),
    output:
        fertility_projection=made("fertility_projection"),
        fertility_projection_by_age=made("fertility_projection_by_age"),
        notes=made("notes/fertility_projection"),
    log:
        log("fertility_projection"),
    resources:
        **sized,
    params:
        fingerprint=fingerprint("fertility_projection"),
    run:
        run_step("fertility_projection", input, output, wildcards)
