"""`make bench`: our solvers and their peers, timed in one run. See docs/performance.md."""
