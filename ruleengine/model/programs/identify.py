"""Turns a model's sections and materials into inputs. Sizes are trusted over names."""

import contextlib
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ruleengine.errors import InputError
from ruleengine.evaluate.evaluator import Evaluator
from ruleengine.language.units import unit
from ruleengine.model.programs.description import Description, MaterialKind, Shape
from ruleengine.model.programs.structure import Material, Section
from ruleengine.model.read.headings import fold
from ruleengine.rules.model import Scope

UNKNOWN_SHAPE = "its shape is not one that can be checked; give its section in a table of members"
UNKNOWN_NAME = "the name of its section is not known; give its section in a table of members"
OTHER_FORM = "the name of its section and the model's form code disagree; give its section in a table of members"
OTHER_MATERIAL = "its material is not one that these rules check"
OTHER_GRADE = (
    "its grade is not known, and may be weaker than the case's; give it in a table of members"
)
# Catalogues round their sizes differently.
_SAME_SIZE = 0.01


@dataclass(frozen=True)
class Identified:
    """`inputs` hold texts, truths and numbers in base units. `obstacle` is a reason and its details."""

    inputs: Mapping[str, Any] = field(default_factory=dict)
    obstacle: tuple[str, str] | None = None
    either_way_up: bool = False


class Identifier:
    def __init__(self, description: Description, evaluator: Evaluator, scope: Scope) -> None:
        self._description, self._evaluator, self._scope = description, evaluator, scope

    def _values(self, given: Mapping[str, Any], names: Iterable[str]) -> dict[str, Any]:
        """What the rules make of a name. Raises if they do not know it."""
        run = self._evaluator.start(self._scope.name, given, {})
        try:
            return {name: run.root.visible(name).value for name in names}
        finally:
            run.release()

    def section(self, section: Section) -> Identified:
        if not section.shape:
            return self._named(section)
        for shape in self._description.shape:
            if (sizes := self._sizes(shape, section)) is not None:
                stated: dict[str, Any] = {**shape.options, **sizes}
                inputs = self._with_name(shape, section, sizes) or stated
                return Identified(inputs, either_way_up=shape.either_way_up)
        return Identified(obstacle=(UNKNOWN_SHAPE, f"{section.name}, {section.shape}"))

    def _named(self, section: Section) -> Identified:
        given = {self._description.section: section.profile}
        form = self._description.forms.get(section.form, {})
        try:
            found = self._values(given, form)
        except InputError as error:
            return Identified(
                obstacle=(UNKNOWN_NAME, f"{section.profile}; {error.mend}".strip("; "))
            )
        if any(found[name] not in options for name, options in form.items()):
            return Identified(obstacle=(OTHER_FORM, f"{section.profile}, {section.form}"))
        return Identified(given)

    def _sizes(self, shape: Shape, section: Section) -> dict[str, float] | None:
        """None unless the section is of this shape, and the procedure has its inputs."""
        stated = _stated(shape, section)
        is_named = fold(section.shape) in map(fold, shape.named)
        if not is_named or not {*shape.options, *shape.sizes} <= self._scope.inputs.keys():
            return None
        if any(len({stated[key] for key in keys if stated.get(key)}) > 1 for keys in shape.equal):
            return None
        sizes = {
            name: max(stated.get(key, 0) for key in ([keys] if isinstance(keys, str) else keys))
            for name, keys in shape.sizes.items()
        }
        sizes = {name: size for name, size in sizes.items() if size > 0}
        return sizes if shape.sizes.keys() - shape.optional <= sizes.keys() else None

    def _with_name(
        self, shape: Shape, section: Section, sizes: Mapping[str, float]
    ) -> dict[str, str] | None:
        """A catalogue knows what the sizes leave out, such as radii and how the section was made."""
        stated = {key: f"{size:.4g}" for key, size in _stated(shape, section).items()}
        options = {name: [value] for name, value in shape.options.items()} | shape.agrees
        compared = {name: size for name, size in sizes.items() if name not in shape.optional}
        for name in (section.profile, *(_filled(each, stated) for each in shape.names)):
            with contextlib.suppress(InputError):
                found = self._values({self._description.section: name}, [*options, *sizes])
                if all(found[key] in allowed for key, allowed in options.items()) and all(
                    _is_same(found[key], size) for key, size in compared.items()
                ):
                    return {self._description.section: name}
        return None

    def material(self, name: str, material: Material) -> Identified:
        """Without inputs if its grade is not known."""
        kinds = {fold(key): each for key, each in self._description.materials.items()}
        kind = kinds.get(fold(material.kind))
        if kind is None or kind.input not in self._scope.inputs:
            return Identified(obstacle=(OTHER_MATERIAL, f"{name}, {material.kind}".strip(", ")))
        for grade in _grades(kind, material):
            with contextlib.suppress(InputError):
                self._values({kind.input: grade}, [])
                return Identified({kind.input: grade})
        return Identified()

    def obstacle_to_grade(
        self, name: str, material: Material, given: Mapping[str, Any]
    ) -> tuple[str, str] | None:
        """Whether a case's grade can stand for one that is not known. The number in a grade is its strength."""
        kinds = {fold(key): each for key, each in self._description.materials.items()}
        kind = kinds[fold(material.kind)]
        if (written := given.get(kind.input)) is None:
            return None
        try:
            grade = str(self._values({kind.input: written}, [kind.input])[kind.input])
        except InputError:
            return None
        numbers = _numbers(grade)
        if material.strength and kind.by_strength:
            strength = unit(kind.strength_in).from_base(material.strength)
            fits = bool(numbers) and numbers[0] <= strength * (1 + _SAME_SIZE)
            details = f"{name}, {strength:.0f} {kind.strength_in}"
        else:
            details = ", ".join(dict.fromkeys([name, *material.names]))
            stated = _numbers(" ".join(material.names))
            fits = not stated or bool({*numbers} & {*stated})
        return None if fits else (OTHER_GRADE, details)


def _numbers(name: str) -> list[int]:
    """A single digit only counts materials, as in "Steel 1"."""
    return [int(each) for each in re.findall(r"[0-9]{2,6}", name)]


def _stated(shape: Shape, section: Section) -> dict[str, float]:
    names = {str(at): name for at, name in enumerate(shape.parameters, 1)}
    return {names.get(key, key): size for key, size in section.sizes.items()}


def _filled(template: str, values: Mapping[str, str]) -> str:
    for key, value in values.items():
        template = template.replace(f"{{{key}}}", value)
    return template


def _is_same(found: object, size: float) -> bool:
    return isinstance(found, float) and math.isclose(found, size, rel_tol=_SAME_SIZE)


def _grades(kind: MaterialKind, material: Material) -> list[str]:
    """Where the file states a strength, a name counts only if it holds that number."""
    if not (material.strength and kind.by_strength):
        return list(material.names)
    number = f"{unit(kind.strength_in).from_base(material.strength):.0f}"
    named = [name for name in material.names if number in name]
    return [*named, _filled(kind.by_strength, {"strength": number})]
