"""Comparing rule sets, on one case or rule by rule."""
