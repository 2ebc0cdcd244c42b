import importlib

import pytest

from ruleengine.former_paths import HOMES


@pytest.mark.parametrize("former", HOMES)
def test_a_former_module_has_the_names_of_its_last_home(former):
    module = importlib.import_module(f"ruleengine.{former}")
    assert hasattr(module, "__path__") == (not HOMES[former])
    for home in HOMES[former][-1:]:
        names = vars(importlib.import_module(f"ruleengine.{home}"))
        assert all(getattr(module, name) is names[name] for name in names if name[0] != "_")


def test_the_usual_forms_of_import_work():
    from ruleengine.analysis import sizing
    from ruleengine.analysis.batch import VERDICTS, Batch
    from ruleengine.inputs.tables.reader import TableFile

    from ruleengine.language.energy import least_factor_of

    assert VERDICTS[0] == "pass"
    assert all(map(callable, (Batch, TableFile, least_factor_of, sizing.lightest)))
