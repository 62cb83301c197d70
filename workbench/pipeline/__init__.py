"""Cases of `kind: pipeline`: their schema, runs and figures."""
