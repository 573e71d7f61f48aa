# A job is one stage of one dataset, or of one shard of its regions. It works in results/.work/, so that a failure
# leaves the last good results standing, and writes a table only once it has passed its expectations.
#
# table("x"), source("x")  a table of an earlier stage, or a role's observations
# optional(...)            the same, where the dataset has it
# every_shard(...)         the same, for a job that looks over all regions
# fingerprint("x")         a checksum of the raw files, settings and code behind a job; it reruns when that changes
from popmomentum.pipeline.paths import CHECKED, INDEX, log, published, ready, work
from popmomentum.pipeline.presentation import INTERMEDIATE, PUBLISHED, RESULT_NAMES
from popmomentum.pipeline.rules import Rules, made, notes, source, table

words = Rules(workflow, config)
optional, every_shard = words.optional, words.every_shard
inputs_of, raw_files = words.inputs_of, words.raw_files
fingerprint, sized, run_step = words.fingerprint, words.sized, words.run_step
results, records = words.results, words.records


wildcard_constraints:
    dataset=r"\w[\w-]*",
    shard=r"\d+",
