"""Studies: their files, the jobs that Snakemake makes of them, and their results."""
