"""Sizing a member or a joint: the lightest option, the limit of a number, and sweeps."""
