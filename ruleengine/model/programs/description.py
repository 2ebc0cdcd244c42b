"""What a pack says of a program's model files: the input that each of its terms stands for."""

from collections.abc import Sequence
from pathlib import Path

from pydantic import BaseModel, ConfigDict

from ruleengine.errors import InputError
from ruleengine.rules.packs import Pack
from ruleengine.toml import parse_toml, validate


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, defer_build=True)


class Shape(_Strict):
    """`options` are set as they stand. Each of `sizes` takes the greatest of the program's that it names.

    It applies if the sizes of each list in `equal` are. A name, the program's or one of `names`,
    stands for the sizes if it gives all but the `optional` ones, and one of the options in `agrees`.
    """

    named: list[str]
    parameters: list[str] = []
    options: dict[str, str | bool]
    sizes: dict[str, str | list[str]]
    optional: list[str] = []
    equal: list[list[str]] = []
    names: list[str] = []
    agrees: dict[str, list[str | bool]] = {}
    either_way_up: bool = False


class MaterialKind(_Strict):
    """`by_strength` spells a grade from the strength that the file states, in the unit `strength_in`."""

    input: str
    by_strength: str = ""
    strength_in: str = ""


class Description(_Strict):
    """`turned` are the forces that change sign if a section is turned over.

    An element that has only `uniform` forces needs no stations along it.
    Any input of `whole_section` in a table of members takes the place of the model's whole section.
    """

    title: str
    note: str = ""
    mapping: str
    section: str
    whole_section: list[str] = []
    length: str
    to_complete: list[str] = []
    turned: list[str] = []
    uniform: list[str] = []
    service_names: list[str] = []
    materials: dict[str, MaterialKind] = {}
    forms: dict[str, dict[str, list[str]]] = {}
    shape: list[Shape] = []

    @property
    def section_inputs(self) -> list[str]:
        own = (name for each in self.shape for name in (*each.options, *each.sizes))
        return list(dict.fromkeys([self.section, *own]))


def description_of(program: str, packs: Sequence[Pack], path: Path) -> Description:
    for pack in reversed(packs):
        for source in pack.files_in("programs"):
            if Path(source.name).stem == program:
                return validate(Description, parse_toml(source), source)
    message = f"{path} is a whole model, and these rules do not say how to read one"
    raise InputError(
        message, mend=f"add programs/{program}.toml to a pack, or export a table of forces"
    )
