# snakemake --workflow-profile profiles/slurm, after `pip install ".[slurm]"`.
executor: slurm
jobs: 50
keep-going: true
rerun-incomplete: true
scheduler: greedy
# Seconds for a shared file system to show what another node wrote.
latency-wait: 60
default-resources:
  mem_mb: 2000
  runtime: 60  # minutes
  # slurm_account: my-account
  # slurm_partition: my-partition
