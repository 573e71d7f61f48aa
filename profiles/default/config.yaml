# Jobs are handed to a few lasting processes, so that each imports Great Expectations only once.
force-use-threads: true
scheduler: greedy
max-jobs-per-timespan: 1000/1s
# One dataset's bad input does not hold up the others.
keep-going: true
# The pipeline has its own lock, which a kill cannot leave behind.
nolock: true
rerun-incomplete: true
# Fingerprints cover the content of every input already.
max-checksum-file-size: "0"
