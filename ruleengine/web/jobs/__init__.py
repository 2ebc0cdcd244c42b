"""A whole structure in the workbench: its uploads, its folder, and the runs that check it."""
