"""Many variations of one case, shared among the jobs of a study."""
