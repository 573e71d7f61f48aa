from popmomentum.pipeline.session import Session

session = Session(workflow)


report: "workflow/report/workflow.rst"


rule all:
    input:
        session.outstanding,


rule tables:
    input:
        session.outstanding,


rule figures:
    input:
        session.outstanding,


rule report:
    input:
        session.outstanding,


include: "workflow/rules/jobs.smk"
include: "workflow/rules/publish.smk"
