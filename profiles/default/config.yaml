# Jobs are many and short.
scheduler: greedy
# One dataset's bad input does not hold up the others.
keep-going: true
# Fingerprints cover the content of every input already.
max-checksum-file-size: "0"
