# Jobs are handed to a few lasting processes, so that each imports Great Expectations only once.
force-use-threads: true
scheduler: greedy
max-jobs-per-timespan: 1000/1s
# One dataset's bad input does not hold up the others.
keep-going: true
# The pipeline has its own lock, which a kill cannot leave behind, and decides by content what is stale.
nolock: true
rerun-incomplete: true
rerun-triggers: [mtime]
drop-metadata: true
