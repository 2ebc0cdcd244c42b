"""The earlier home of `ruleengine.model.join`."""

from ruleengine.model.join import Members

__all__ = ["Members"]
