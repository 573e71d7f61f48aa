# Results reach their final names only when all that was asked of their dataset has passed.
from popmomentum.pipeline.markers import FINISHED, PUBLISHED


localrules:
    publish,
    finish,
    result,


rule publish:
    input:
        session.unfinished_products,
    output:
        touch(PUBLISHED),
    run:
        session.publish(wildcards.dataset)


rule finish:
    input:
        session.unpublished,
    output:
        touch(FINISHED),
    run:
        session.finish()


# This rule lets a file be named as a target. `publish` has put it in place already.
rule result:
    input:
        session.outstanding,
    output:
        update("results/{file,[^.].*}"),
    run:
        pass


onstart:
    session.start()


onerror:
    session.explain_failure()
