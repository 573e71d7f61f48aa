# The method, from raw file to figure, is in workflow/rules/, in this order.
include: "workflow/rules/common.smk"


report: "workflow/report/workflow.rst"


rule all:
    """Every table, figure and page of every dataset."""
    input:
        results=results("all"),
        records=records,


include: "workflow/rules/sources.smk"
include: "workflow/rules/population.smk"
include: "workflow/rules/mortality.smk"
include: "workflow/rules/fertility.smk"
include: "workflow/rules/momentum.smk"
include: "workflow/rules/migration.smk"
include: "workflow/rules/projection.smk"
include: "workflow/rules/multiregional.smk"
include: "workflow/rules/income.smk"
include: "workflow/rules/uncertainty.smk"
include: "workflow/rules/census.smk"
include: "workflow/rules/coverage.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/publish.smk"
