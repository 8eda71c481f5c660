"""Break a correct Prolog program in the ways that students do, one mistake at a time.

The programs are plain: no comment inside a clause, and a clause ends with a dot at the end of a line.
"""
from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Callable, Iterator

TOKEN = re.compile(r"'[^']*'|[(\[{]|[)\]}]|,|:-|-->")
CLAUSE = re.compile(r"^[a-z].*?\.$", re.MULTILINE | re.DOTALL)
GUARD = re.compile(r"\\\+|=<|>=|=:=|=\\=|\\==?|(?<![-=])[<>]")
EVALUATION = re.compile(r"(?:\{ )?([A-Z]\w*) is (([A-Z]\w*) (?:[-+]|//) \w+)(?: \})?")


@dataclass(frozen=True)
class Span:
    start: int
    end: int


Edit = list[tuple[Span, str]]


@dataclass(frozen=True)
class Call:
    name: str
    arguments: list[Span]


@dataclass(frozen=True)
class Clause:
    span: Span
    head: Call
    goals: list[Span]

    @property
    def predicate(self) -> tuple[str, int]:
        return self.head.name, len(self.head.arguments)


@dataclass(frozen=True)
class Mutant:
    name: str
    kind: str
    text: str
    broken: frozenset[int]
    """The lines of the broken clause. Where a clause was deleted, those of its predicate."""


class Program:
    def __init__(self, path: Path) -> None:
        self.name, self.text = path.stem, path.read_text()
        self.queries: list[str] = re.findall(r"^%% \?- (.*)\.$", self.text, re.MULTILINE)
        self.clauses = [self.clause(Span(*found.span())) for found in CLAUSE.finditer(self.text)]

    def __getitem__(self, span: Span) -> str:
        return self.text[span.start:span.end]

    def split(self, start: int, end: int, separators: tuple[str, ...]) -> list[Span]:
        """The parts between separators that no bracket encloses, up to the end or to a bracket that closes."""
        parts, depth = [], 0
        for token in TOKEN.finditer(self.text, start, end):
            depth += (token[0] in "([{") - (token[0] in ")]}")
            if depth < 0:
                end = token.start()
                break
            if depth == 0 and token[0] in separators:
                parts.append(Span(start, token.start()))
                start = token.end()
        return [self.trimmed(part) for part in [*parts, Span(start, end)]]

    def trimmed(self, span: Span) -> Span:
        return Span(span.end - len(self[span].lstrip()), span.start + len(self[span].rstrip()))

    def calls(self, span: Span) -> list[Call]:
        names = re.compile(r"\b([a-z]\w*)(\()?").finditer(self.text, span.start, span.end)
        return [Call(name[1], self.split(name.end(), span.end, (",",)) if name[2] else []) for name in names]

    def clause(self, span: Span) -> Clause:
        head, *body = self.split(span.start, span.end - 1, (":-", "-->"))
        return Clause(span, self.calls(head)[0], [goal for part in body for goal in self.split(part.start, part.end, (",",))])

    def leads_to(self, call: Call, target: tuple[str, int], seen: set[tuple[str, int]]) -> bool:
        predicate = call.name, len(call.arguments)
        if predicate == target or predicate in seen:
            return predicate == target
        seen.add(predicate)
        goals = (goal for clause in self.clauses if clause.predicate == predicate for goal in clause.goals)
        return any(self.leads_to(inner, target, seen) for goal in goals for inner in self.calls(goal))

    def recursive_calls(self, clause: Clause) -> list[Call]:
        return [call for goal in clause.goals for call in self.calls(goal) if self.leads_to(call, clause.predicate, set())]

    def mutants(self) -> Iterator[Mutant]:
        seen = {self.text}
        for kind, mistake in MISTAKES.items():
            edits = ((clause, edit) for clause in self.clauses for edit in mistake(self, clause))
            for number, (clause, edit) in enumerate(edits, 1):
                text = self.text
                for span, new in sorted(edit, key=lambda change: -change[0].start):
                    # Each clause stays on its lines.
                    text = text[:span.start] + new + "\n" * (self[span].count("\n") - new.count("\n")) + text[span.end:]
                blamed = [own for own in self.clauses if own is clause or kind == "base" and own.predicate == clause.predicate]
                if text not in seen:
                    seen.add(text)
                    yield Mutant(f"{self.name}.{kind}{number}", kind, text, frozenset(line for own in blamed for line in self.lines(own.span)))

    def lines(self, span: Span) -> range:
        return range(self.text.count("\n", 0, span.start) + 1, self.text.count("\n", 0, span.end) + 2)


def without(clause: Clause, goal: Span, program: Program) -> Edit:
    index = clause.goals.index(goal)
    if index + 1 < len(clause.goals):
        return [(Span(goal.start, clause.goals[index + 1].start), "")]
    before = clause.goals[index - 1].end if index else program.text.rindex(" ", 0, goal.start - 1)
    return [(Span(before, goal.end + 1), ".")]


def exchanged_goals(program: Program, clause: Clause) -> Iterator[Edit]:
    for first, second in combinations(clause.goals, 2):
        if "\n" not in program[first] + program[second]:
            yield [(first, program[second]), (second, program[first])]


def deleted_guard(program: Program, clause: Clause) -> Iterator[Edit]:
    return (without(clause, goal, program) for goal in clause.goals if GUARD.search(program[goal]) and "->" not in program[goal])


def deleted_cut(program: Program, clause: Clause) -> Iterator[Edit]:
    return (without(clause, goal, program) for goal in clause.goals if program[goal] == "!")


def deleted_base_case(program: Program, clause: Clause) -> Iterator[Edit]:
    siblings = (other for other in program.clauses if other.predicate == clause.predicate)
    if not program.recursive_calls(clause) and any(map(program.recursive_calls, siblings)):
        yield [(clause.span, "")]


def whole_argument(program: Program, clause: Clause) -> Iterator[Edit]:
    """A recursive call gets the head's argument, in the place of a part of it or of what was computed from it."""
    for call in program.recursive_calls(clause):
        for own, passed in zip(clause.head.arguments, call.arguments):
            if program[own] != "_":
                yield [(passed, program[own])]


def unevaluated(program: Program, clause: Clause) -> Iterator[Edit]:
    """`M is N - 1, p(M)` becomes `p(N - 1)`."""
    for goal in clause.goals:
        if found := EVALUATION.fullmatch(program[goal]):
            uses = re.compile(rf"\b{found[1]}\b").finditer(program.text, goal.end, clause.span.end)
            if replaced := [(Span(*use.span()), found[2]) for use in uses]:
                yield without(clause, goal, program) + replaced


MISTAKES: dict[str, Callable[[Program, Clause], Iterator[Edit]]] = {
    "order": exchanged_goals,
    "guard": deleted_guard,
    "cut": deleted_cut,
    "base": deleted_base_case,
    "whole": whole_argument,
    "unevaluated": unevaluated,
}
