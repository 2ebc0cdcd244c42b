"""Links the rule sets that ship, when the package is built, so that no first run has to."""

from pathlib import Path

from ruleengine.rules.cache import SUFFIX, shipped_entry
from ruleengine.rules.finding import shipped_rule_sets
from ruleengine.rules.stack import resolve_stack


def link_shipped(folder: Path) -> None:
    """Leaves in `folder` one entry for each rule set, and no entry of an earlier build."""
    made = dict(shipped_entry(resolve_stack(name, folder)) for name in shipped_rule_sets())
    folder.mkdir(parents=True, exist_ok=True)
    for stale in list(folder.glob(f"*{SUFFIX}")):
        stale.unlink()
    for name, data in made.items():
        (folder / name).write_bytes(data)
