"""The conservative scheme: Kim's equations by Preissmann's box."""
