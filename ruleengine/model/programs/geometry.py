"""Lengths of elements, the ends that nothing holds, and the elements that form one member."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from ruleengine.errors import InputError
from ruleengine.model.programs.structure import CURVED, Element, Structure

# As a share of the length: how far a node may lie off a line, and still count as on it.
_OFF_LINE = 0.002


class Geometry:
    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self.elements: dict[str, Element] = {}
        self._meeting: dict[str, list[Element]] = defaultdict(list)
        for element in map(self._measured, structure.elements):
            if element.name in self.elements:
                message = f"{structure.path} has two members named '{element.name}'"
                raise InputError(message, mend="rename one in the model")
            self.elements[element.name] = element
            for node in element.nodes:
                self._meeting[node].append(element)

    def _measured(self, element: Element) -> Element:
        """The coordinates are trusted over a length that is stated."""
        if element.obstacle or not self._is_placed(element.nodes):
            return element
        ends = (self._structure.nodes[element.nodes[end]] for end in (0, -1))
        length = float(f"{math.dist(*ends):.10g}")
        return replace(
            element, length=length, obstacle="" if self._is_straight(element.nodes) else CURVED
        )

    def _is_placed(self, nodes: Sequence[str]) -> bool:
        return len(nodes) > 1 and all(node in self._structure.nodes for node in nodes)

    def _is_straight(self, nodes: Sequence[str]) -> bool:
        """And its nodes follow each other along the line."""
        if len(nodes) == 2 or not self._is_placed(nodes):
            return len(nodes) == 2
        offsets = np.array([self._structure.nodes[node] for node in nodes])
        offsets -= offsets[0]
        along, square = offsets @ offsets[-1], offsets[-1] @ offsets[-1]
        beside = np.linalg.norm(np.cross(offsets, offsets[-1]), axis=1)
        return bool((np.diff(along) > 0).all() and beside.max() <= _OFF_LINE * square)

    @cached_property
    def _lines(self) -> tuple[np.ndarray, np.ndarray]:
        nodes = self._structure.nodes
        placed = [each.nodes for each in self.elements.values() if self._is_placed(each.nodes)]
        starts, stops = (
            np.array([nodes[each[end]] for each in placed]).reshape(-1, 3) for end in (0, -1)
        )
        return starts, stops - starts

    def _is_held(self, node: str) -> bool:
        """By a support or the like, or by a member that passes through it."""
        if node in self._structure.held or node not in self._structure.nodes:
            return node in self._structure.held
        starts, spans = self._lines
        offsets, squares = self._structure.nodes[node] - starts, (spans * spans).sum(axis=1)
        along = (offsets * spans).sum(axis=1)
        near = np.flatnonzero((along > _OFF_LINE * squares) & (along < (1 - _OFF_LINE) * squares))
        beside = np.linalg.norm(np.cross(offsets[near], spans[near]), axis=1)
        return bool((beside <= _OFF_LINE * squares[near]).any())

    def is_free(self, node: str) -> bool:
        return len(self._meeting[node]) == 1 and not self._is_held(node)

    def is_splice(self, node: str) -> bool:
        """Two elements run on in one line here, and nothing else holds them."""
        if len(self._meeting[node]) != 2:
            return False
        before, after = (
            e.nodes[0] if e.nodes[0] != node else e.nodes[-1] for e in self._meeting[node]
        )
        return self._is_straight([before, node, after]) and not self._is_held(node)

    def obstacle_to_joining(self, elements: Sequence[Element]) -> str:
        """Empty if they form one member, in this order."""
        for first, second in pairwise(elements):
            names, node = f"'{first.name}' and '{second.name}'", first.nodes[-1]
            if node != second.nodes[0]:
                return f"'{second.name}' does not begin where '{first.name}' ends"
            if first.obstacle or second.obstacle or not (first.length and second.length):
                return f"one of {names} is curved, tapered or of unknown length"
            if (first.section, first.material) != (second.section, second.material):
                return f"{names} differ in section or material"
            if (first.orientation, first.is_mirrored) != (second.orientation, second.is_mirrored):
                return f"{names} are turned differently about their axis"
            if {(first.name, node), (second.name, node)} & self._structure.hinges:
                return f"there is a hinge between {names}"
        nodes = [elements[0].nodes[0], *(each.nodes[-1] for each in elements)]
        return "" if self._is_straight(nodes) else "they do not lie on one straight line"

    def in_order(self, elements: Sequence[Element]) -> list[Element]:
        """From end to end, if they form a chain; else as they came."""
        starting = {each.nodes[0]: each for each in elements if each.nodes}
        stops = {each.nodes[-1] for each in elements if each.nodes}
        chain = [each for node, each in starting.items() if node not in stops][:1]
        while chain and len(chain) < len(elements) and chain[-1].nodes[-1] in starting:
            chain.append(starting[chain[-1].nodes[-1]])
        return chain if len({each.name for each in chain}) == len(elements) else list(elements)

    def chains(self, elements: Sequence[Element]) -> Iterator[list[Element]]:
        """The elements, with those that meet at a splice in one list."""
        names, following = {each.name for each in elements}, {}
        for each in (each for each in elements if each.nodes and self.is_splice(each.nodes[-1])):
            other = next(other for other in self._meeting[each.nodes[-1]] if other is not each)
            if other.name in names and not self.obstacle_to_joining([each, other]):
                following[each.name] = other
        later = {each.name for each in following.values()}
        for first in (each for each in elements if each.name not in later):
            chain = [first]
            while chain[-1].name in following:
                chain.append(following[chain[-1].name])
            names -= {each.name for each in chain}
            # An arch of many short elements is straight at each node, but not as a whole.
            yield from [[each] for each in chain] if self.obstacle_to_joining(chain) else [chain]
        yield from ([each] for each in elements if each.name in names)
