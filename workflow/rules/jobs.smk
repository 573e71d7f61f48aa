# A rule for reading sources, one for each stage in the catalog, and those that export and present tables.
# An output here only marks a job as done. Its work is filed under results/.work by the checksum of its
# inputs, so that a failing job cannot take the last good result with it.
from popmomentum.pipeline.markers import RULES, log_of, marker_of

for job_rule in RULES:

    rule:
        name:
            job_rule
        input:
            session.unfinished_before(job_rule),
        output:
            touch(marker_of(job_rule)),
        log:
            log_of(job_rule),
        resources:
            mem_mb=session.megabytes(job_rule),
            runtime=session.minutes(job_rule),
        run:
            session.perform(rule, wildcards, log[0])
