"""The earlier home of `ruleengine.model.batch`."""

from ruleengine.model.batch import Batch
from ruleengine.model.summarise import Governing, Summary

__all__ = ["Batch", "Governing", "Summary"]
