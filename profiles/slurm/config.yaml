# ./reproduce --profile profiles/slurm. The checkout and the output folder must be on a shared file system.
executor: slurm
jobs: 100
local-cores: 2
latency-wait: 30
# Works with or without Slurm's accounting; sacct would wait for ever without it.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 5
# Add your site's choices like this:
# default-resources: {slurm_account: physics, slurm_partition: short}
