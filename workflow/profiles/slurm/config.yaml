# `donghai run --profile slurm`. Copy this folder to add your cluster's account and partition: see docs/cluster.md.
executor: slurm
jobs: 200
retries: 2 # each with twice the memory
latency-wait: 60 # for files to appear on a shared disk
slurm-init-seconds-before-status-checks: 10
