"""Copies of formulas and statements with some of their parts changed."""

from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any

from ruleengine.errors import Span


def rewritten(part: Any, changes: Callable[[Any], dict[str, Any]]) -> Any:
    """`changes` gives the new fields of each node or statement, whose own parts are already done."""
    if isinstance(part, tuple | list) and not isinstance(part, Span):
        return type(part)(rewritten(each, changes) for each in part)
    if not hasattr(part, "__dataclass_fields__"):
        return part
    inner = {each.name: rewritten(getattr(part, each.name), changes) for each in fields(part)}
    copy = replace(part, **inner)
    return replace(copy, **changed) if (changed := changes(copy)) else copy
