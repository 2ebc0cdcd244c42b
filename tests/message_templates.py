"""The texts of the engine's complaints about a user's input, read from its source."""

import ast
import re

from support import ROOT

# Those who write packs read the language's own words, which are English.
_FOR_AUTHORS = ("language/", "rules/", "authoring/", "evaluate/iteration", "former_paths")
_ALSO = ("language/numbers", "rules/finding", "rules/stack", "rules/packs")
_CALLS = ("InputError", "NoValueError", "PackError", "error", "_refusal", "complain_where")
_NAMES = re.compile(r"(message|mend|complaint|doubt|problem|as_path|nearest|wanted|what)s?")


def _texts(node):
    match node:
        case ast.Constant(value=str(text)):
            yield text
        case ast.JoinedStr(values=parts):
            yield "".join(p.value if isinstance(p, ast.Constant) else "{}" for p in parts)
        case ast.IfExp():
            yield from (*_texts(node.body), *_texts(node.orelse))
        case ast.BoolOp(values=parts) | ast.List(elts=parts):
            yield from (text for part in parts for text in _texts(part))
        case ast.Call(func=ast.Attribute(attr="strip", value=inner)):
            yield from _texts(inner)


def _said(node):
    match node:
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name)) if name in _CALLS:
            return [*node.args, *(each.value for each in node.keywords)]
        case ast.Assign(targets=[ast.Name(id=name)]) if _NAMES.fullmatch(name):
            return [node.value]
    return []


def templates():
    """With `{}` for each value that is filled in."""
    found = {}
    for path in sorted((ROOT / "ruleengine").rglob("*.py")):
        name = path.relative_to(ROOT / "ruleengine").as_posix()
        if name.startswith(_ALSO) or not name.startswith(_FOR_AUTHORS):
            nodes = (
                part
                for node in ast.walk(ast.parse(path.read_text("utf-8")))
                for part in _said(node)
            )
            found |= dict.fromkeys(
                t for node in nodes for t in _texts(node) if re.search(r"[a-z]{2,}", t) and " " in t
            )
    return list(found)
