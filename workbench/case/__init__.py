"""Case files: how they are read, and the parts that every kind of case shares."""
