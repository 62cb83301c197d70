"""The tasks and the reports of the studies in `configs`."""
