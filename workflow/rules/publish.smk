# `popmomentum run` does the work of these three itself, for all of a dataset's files at once.


rule publish:
    """Give a result that has passed its final name."""
    input:
        ready=ready("{file}"),
        fellows=words.published_with,
    output:
        result=published("{file}"),
    log:
        work("logs/publish/{file}.log"),
    wildcard_constraints:
        file=RESULT_NAMES,
    localrule: True
    run:
        words.publish_file(input.ready, output.result, wildcards)


rule manifest:
    """Record each of a dataset's results, with its checksum and all that it was made from."""
    input:
        results=results("all"),
    output:
        manifest=update(published("manifest.json")),
        provenance=update(published("provenance.json")),
    log:
        work("logs/manifest.log"),
    localrule: True
    run:
        words.write_manifest(wildcards)


rule index:
    """The page that links the reports."""
    input:
        reports=words.reports,
    output:
        page=INDEX,
    log:
        "results/.work/.index.log",
    localrule: True
    run:
        words.write_index()
