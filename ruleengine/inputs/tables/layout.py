"""The earlier home of `ruleengine.model.read.layout`."""

from ruleengine.model.read.layout import Layout, Placed, find_layout

__all__ = ["Layout", "Placed", "find_layout"]
