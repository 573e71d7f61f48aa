# Used on top of profiles/default: popmomentum run --profile slurm. It needs popmomentum[slurm].
# Each job declares its memory and time. Name a partition or an account with
# --default-resources slurm_partition=NAME slurm_account=NAME.
executor: slurm
jobs: 100
latency-wait: 60
