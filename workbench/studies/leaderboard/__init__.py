"""All friction models, as published and tuned, ranked on cases that they were not fitted to."""
