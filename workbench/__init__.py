"""All that touches a person or a disk: cases, comparisons, figures, reports, commands."""
