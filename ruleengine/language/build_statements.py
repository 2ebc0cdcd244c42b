"""Builds statements from the parse tree: one method for each rule of the grammar."""

from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple

from lark import Token, v_args
from lark.tree import Meta

from ruleengine import limits
from ruleengine.errors import PackError, Span
from ruleengine.language import statements as st
from ruleengine.language import tree
from ruleengine.language.build_formulas import FormulaBuilder, reference_text, unquote
from ruleengine.language.tree import Node

_CLAIMS = {"property": ("loading", "mirrored", "reversed"), "exception": ("relieving", "unbounded")}


class _Body(NamedTuple):
    formula: Node | None = None
    description: str = ""
    reference: str = ""


class _Declared(NamedTuple):
    type: st.TypeName | None = None
    bounds: tuple[st.Bound, ...] = ()


def _within_depth(formula: Node) -> Node:
    if tree.depth(formula) > limits.FORMULA_DEPTH:
        message = f"this formula is nested deeper than the limit of {limits.FORMULA_DEPTH}"
        raise PackError(message, formula.span, "name some of its parts")
    return formula


@v_args(meta=True, inline=True)
class StatementBuilder(FormulaBuilder):
    def start(self, meta: Meta, *blocks: st.Block) -> list[st.Block]:
        return list(blocks)

    def document(self, meta: Meta, title: Token) -> st.DocumentHeading:
        return st.DocumentHeading(self._span(title), unquote(title))

    def scope(self, meta: Meta, word: Token, name: Token, title: Token, *parts: Any) -> st.Block:
        clauses: list[st.ClauseBlock] = []
        for are_clauses, run in groupby(parts, lambda part: isinstance(part, st.ClauseBlock)):
            found = tuple(run)
            if are_clauses:
                clauses += found
            else:
                span = Span(self._source, found[0].span.start, found[-1].span.end)
                clauses.append(st.ClauseBlock(span, "", "", found))
        is_procedure = word == "procedure"
        return st.ScopeBlock(self._span(name), str(name), unquote(title), is_procedure, (*clauses,))

    def clause(self, meta: Meta, head: Token, title: Token, *body: st.Statement) -> st.Block:
        span = Span(self._source, meta.start_pos, body[-1].span.end if body else meta.end_pos)
        return st.ClauseBlock(span, head.removeprefix("clause").strip(), unquote(title), body)

    def body(self, meta: Meta, formula: Node, text: Token | None, at: Token | None) -> _Body:
        return _Body(_within_depth(formula), unquote(text), reference_text(at))

    def branching_body(self, meta: Meta, formula: Node) -> _Body:
        return _Body(_within_depth(formula))

    def value(
        self, meta: Meta, name: Token, declared: _Declared | None, text: Token | None, body: _Body
    ) -> st.Declaration:
        return st.Declaration(
            self._span(meta),
            str(name),
            "value",
            body.formula,
            unquote(text) or body.description,
            body.reference,
            *(declared or _Declared()),
        )

    def input(self, meta: Meta, name: Token, *parts: Any) -> st.Declaration:
        declared, text, word, body = parts
        found = self.value(meta, name, declared, text, body or _Body())
        return replace(found, kind="input", assumed=word == "default")

    def parameter(self, meta: Meta, word: Token, value: st.Declaration) -> st.Declaration:
        return replace(value, span=self._span(meta), kind="parameter", national=word == "national")

    def check(self, meta: Meta, word: Token, name: Token, *parts: Any) -> st.Declaration:
        title, formula, condition, reference = parts
        return st.Declaration(
            self._span(meta),
            str(name),
            "check" if word == "check" else "limit",
            _within_depth(formula),
            unquote(title),
            reference_text(reference),
            condition=condition and _within_depth(condition),
        )

    def require(self, meta: Meta, name: Token, formula: Node, *parts: Token) -> st.Declaration:
        reason, reference = unquote(parts[0]), reference_text(parts[1])
        body = _within_depth(formula)
        return st.Declaration(self._span(meta), str(name), "require", body, reason, reference)

    def table(self, meta: Meta, name: Token, keys: Any, *parts: Token) -> st.TableDeclaration:
        text, file, reference, *rows = parts
        spans = tuple(
            Span(self._source, (row.start_pos or 0) + 1, row.end_pos or 0) for row in rows
        )
        return st.TableDeclaration(
            self._span(meta),
            str(name),
            keys,
            unquote(text),
            reference_text(reference),
            unquote(file),
            spans,
        )

    def table_keys(self, meta: Meta, *keys: tuple[str, str]) -> tuple[tuple[str, str], ...]:
        return keys

    def table_key(self, meta: Meta, *words: Token) -> tuple[str, str]:
        if len(words) == 2 and words[0] not in ("band", "linear"):
            mend = "write 'band' or 'linear' before a key, or nothing for an exact match"
            raise PackError(f"unknown kind of key '{words[0]}'", self._span(meta), mend)
        return str(words[-1]), str(words[0]) if len(words) == 2 else "exact"

    def national_table(self, meta: Meta, word: Token, table: st.TableDeclaration) -> st.Statement:
        return replace(table, national=True)

    def replace(self, meta: Meta, new: st.Declaration | st.TableDeclaration) -> st.Statement:
        return st.Replace(self._span(meta), new)

    def set(self, meta: Meta, new: st.Declaration) -> st.Statement:
        return st.Set(self._span(meta), new)

    def cite(self, meta: Meta, names: Any, reference: Token | None) -> st.Statement:
        return st.Cite(self._span(meta), names, reference_text(reference))

    def withdraw(self, meta: Meta, names: Any, reason: Token) -> st.Statement:
        return st.Withdraw(self._span(meta), names, unquote(reason))

    def departure(self, meta: Meta, reason: Token) -> st.Statement:
        if not unquote(reason).strip():
            raise PackError("a departure needs a reason", self._span(reason), "say why")
        return st.Departure(self._span(meta), unquote(reason))

    def include(self, meta: Meta, scope: Token) -> st.Statement:
        return st.Include(self._span(meta), str(scope))

    def evidence(self, meta: Meta, kind: Token, name: Token) -> st.Statement:
        if kind not in ("source", "example"):
            mend = 'write: evidence source NAME, or: evidence example "id"'
            raise PackError(f"unknown kind of evidence '{kind}'", self._span(kind), mend)
        is_source = kind == "source"
        return st.Evidence(self._span(meta), "source" if is_source else "example", unquote(name))

    def results(self, meta: Meta, names: Any, condition: Node | None) -> st.Statement:
        return st.Results(self._span(meta), names, condition and _within_depth(condition))

    def supporting(self, meta: Meta) -> st.Statement:
        return st.Supporting(self._span(meta))

    def gather(self, meta: Meta, name: Token, formula: Node) -> st.Statement:
        return st.Gather(
            self._span(meta), tree.Name(self._span(name), str(name)), _within_depth(formula)
        )

    def choose(self, meta: Meta, name: Token, measure: Token) -> st.Statement:
        return st.Choose(self._span(meta), *self.names(meta, name, measure))

    def claim(self, meta: Meta, word: Token, name: Token, kind: Token, *parts: Any) -> st.Statement:
        inputs, reason, when = parts[0], unquote(parts[1]), parts[2]
        if word not in _CLAIMS:
            self._opens_with(word, "property", "name: mirrored input")
        if kind not in _CLAIMS[word]:
            mend = f"write {' or '.join(_CLAIMS[word])}"
            raise PackError(f"unknown kind of {word} '{kind}'", self._span(kind), mend)
        if word == "exception" and not reason.strip():
            mend = "say why in double quotes, after its inputs"
            raise PackError("an exception needs a reason", self._span(meta), mend)
        condition = when and _within_depth(when)
        return st.Claim(self._span(meta), str(name), str(kind), inputs, reason, condition)

    def clause_condition(self, meta: Meta, condition: Node) -> st.Statement:
        return st.ClauseCondition(self._span(meta), _within_depth(condition))

    def _opens_with(self, word: Token, wanted: str, usage: str) -> None:
        if word != wanted:
            mend = f"a definition reads: name = formula; or write: {wanted} {usage}"
            raise PackError(f"no statement starts with '{word}'", self._span(word), mend)

    def supply(self, meta: Meta, word: Token, name: Token, body: _Body) -> st.Statement:
        self._opens_with(word, "supply", "name = formula")
        if body.description:
            mend = "describe the name where it is defined"
            raise PackError("a supply takes no description", self._span(meta), mend)
        assert body.formula is not None
        return st.Supply(self._span(meta), str(name), body.formula, body.reference)

    def note(self, meta: Meta, word: Token, name: Token, text: Token, *parts: Any) -> st.Statement:
        span, is_duty = self._span(meta), word == "duty"
        value, condition = (part and _within_depth(part) for part in parts)
        if word in ("action", "irrelevant") and not (value or condition):
            return self.relevance(meta, word, name, None, text)
        if word == "irrelevant":
            mend = 'write: irrelevant name when condition "reason"'
            raise PackError("the reason comes last", span, mend)
        if not is_duty:
            self._opens_with(word, "note", 'name "text" when condition')
        if not (is_duty or condition):
            raise PackError("a note needs a condition", span, "end it with: when CONDITION")
        condition = condition or tree.Constant(span, True)
        return st.Note(span, str(name), unquote(text), value, condition, is_duty)

    def usual(self, meta: Meta, word: Token, names: Any, *parts: Any) -> st.Statement:
        self._opens_with(word, "usual", "name from least to greatest")
        low, high = (self.number(digits, digits) for digits in parts[:2])
        if low.value >= high.value:
            raise PackError("this range is empty", self._span(meta), "put the lesser value first")
        return st.Usual(self._span(meta), names, low, high, *(parts[2] or ()))

    def confirmation(self, meta: Meta, word: Token, *parts: Any) -> tuple[Any, str]:
        if word != "confirm":
            raise PackError(f"unexpected '{word}'", self._span(word), "write: confirm < 1 by name")
        return parts[:-1], str(parts[-1])

    def extension(self, meta: Meta, word: Token, text: Token, when: Node | None) -> st.Statement:
        self._opens_with(word, "extension", '"text"')
        return st.Extension(self._span(meta), unquote(text), when and _within_depth(when))

    def bare_relevance(self, meta: Meta, word: Token, name: Token) -> st.Statement:
        return self.relevance(meta, word, name, None, None)

    def relevance(self, meta: Meta, word: Token, *parts: Any) -> st.Statement:
        *names, when, text = parts
        is_action, reason = word == "action", unquote(text).strip()
        if word in ("note", "duty"):
            mend = f'write: {word} name "text" when condition'
            raise PackError(f"a {word} needs a text and a condition", self._span(meta), mend)
        if not is_action:
            self._opens_with(word, "irrelevant", 'name when condition "reason"')
        if is_action == bool(reason):
            message = "an action takes no text" if is_action else "this needs a reason"
            mend = 'write: action name, or: irrelevant name when condition "reason"'
            raise PackError(message, self._span(meta), mend)
        condition = when and _within_depth(when)
        return st.Relevance(
            self._span(meta), is_action, self.names(meta, *names), condition, reason
        )

    def figure(self, meta: Meta, name: Token, title: Token, *parts: Any) -> st.Statement:
        axes = tuple(unquote(label) for label in parts[:2] if label)
        condition = parts[2] and _within_depth(parts[2])
        return st.Figure(self._span(meta), str(name), unquote(title), axes, condition)

    def mark(self, meta: Meta, *parts: Any) -> tuple[list[Token], list[Node]]:
        words = [part for part in parts if isinstance(part, Token)]
        return words, list(parts[len(words) :])

    def draw(self, meta: Meta, figure: Token, mark: Any, label: Token, *rest: Any) -> st.Statement:
        (words, values), loops, condition = mark, rest[:-1], rest[-1]
        if loops:
            values = [self.for_each(meta, value, *loops, None) for value in values]
        return st.Draw(
            self._span(meta),
            str(figure),
            kind=str(words[-1]),
            style=str(words[0]) if len(words) == 2 else "solid",
            label=unquote(label),
            values=tuple(map(_within_depth, values)),
            condition=condition and _within_depth(condition),
        )

    def names(self, meta: Meta, *names: Token) -> tuple[tree.Name, ...]:
        return tuple(tree.Name(self._span(name), str(name)) for name in names)

    def declared(self, meta: Meta, type_name: st.TypeName, *bounds: st.Bound) -> _Declared:
        return _Declared(type_name, bounds)

    def word_type(self, meta: Meta, word: tree.Name) -> st.TypeName:
        return st.TypeName(word.span, "word", word.name)

    def choice_type(self, meta: Meta, *options: Token) -> st.TypeName:
        return st.TypeName(self._span(meta), "choices", options=tuple(map(unquote, options)))

    def compound_type(self, meta: Meta, word: Token, inner: st.TypeName) -> st.TypeName:
        if word == "list" and inner.form != "list":
            return st.TypeName(self._span(meta), "list", item=inner)
        if word == "key" and inner.form == "word":
            return st.TypeName(self._span(meta), "key", inner.word)
        mend = "write 'key of TABLE' or 'list of TYPE'; a list holds no lists, but records may"
        raise PackError("unknown type", self._span(meta), mend)

    def bound(self, meta: Meta, operator: Token, sign: Token | None, digits: Token) -> st.Bound:
        if operator in ("==", "!="):
            raise PackError("this is no range", self._span(operator), "use <, <=, > or >=")
        limit = self.number(digits, digits)
        if sign:
            span = Span(self._source, sign.start_pos or 0, limit.span.end)
            limit = tree.Number(span, -limit.value, -limit.written, limit.unit)
        return st.Bound(str(operator), limit)
