"""`analyze` without the stages that projections and systems do not rest on, which take half of its time."""

from unittest.mock import patch

import popmomentum
from popmomentum.catalog import TOPIC_OF, plan_stages

_TOPICS = ("population", "mortality", "migration", "projection", "multiregional")
_STAGES = ("fertility", "align", "intrinsic_rates", "momentum")


def _plan(*given):
    planned = plan_stages(*given).items()
    return {name: inputs for name, inputs in planned if name in _STAGES or TOPIC_OF[name] in _TOPICS}


analyze = patch("popmomentum.api.inmemory.plan_stages", _plan)(popmomentum.analyze)
