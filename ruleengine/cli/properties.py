"""What `test` says of the properties of a rule set."""

import sys

from ruleengine.api.rule_set import RuleSet
from ruleengine.cli.output import say
from ruleengine.rules.released import RELEASED_NAMES


def check_properties(rules: RuleSet, rounds: int) -> bool:
    """A pack of format 1 keeps its output and exit status, and is only warned."""
    from ruleengine.authoring.properties import run_properties

    pack = rules.packs[-1]
    is_binding = pack.manifest.format > 1 or RELEASED_NAMES in pack.files
    tell, label = (say, "FAILED") if is_binding else (_warn, "warning:")
    runs = run_properties(rules.evaluator, rules.packs, rounds)
    for run in runs:
        for each in run.violations:
            tell(f"{label} {run.procedure}: {each.rule}\n  {each.case}\n  {each.finding}")
        if run.lacks_example:
            mend = "add one that has an action and passes"
            tell(f"warning: {run.procedure} has no example to start its properties from: {mend}")
    tried = [run for run in runs if run.cases]
    sound = sum(not run.violations for run in tried)
    idle = ", ".join(run.procedure for run in runs if not run.actions)
    tell(
        f"{rules.name}: properties hold for {sound} of {len(runs)} procedures"
        f" in {sum(run.cases for run in runs)} cases"
        + (f"; no action to vary in {idle}" if idle else "")
    )
    return sound == len(tried) or not is_binding


def _warn(text: str) -> None:
    sys.stderr.write(text + "\n")
