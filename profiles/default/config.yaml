cores: all
# Jobs are independent, so one that fails need not stop the others.
keep-going: true
rerun-incomplete: true
scheduler: greedy
quiet: rules
