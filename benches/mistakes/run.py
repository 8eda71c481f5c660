#!/usr/bin/env python3
"""Put one student's mistake at a time into correct programs, and score what Lariat makes of the mutants that do not end.

With the check off, a mutant *hangs* if some query runs out of time or memory, and else *floods* if one gives far more
answers than the original. Which do is kept in a cache, since finding out takes most of the time.
"""
from __future__ import annotations

import argparse
import hashlib
import json
import re
import shutil
import subprocess
import sys
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterator

from mutants import Mutant, Program

HERE = Path(__file__).resolve().parent
TARGET = HERE.parent.parent / "target"
MOST_ANSWERS = 100

Json = dict[str, Any]
Marks = dict[str, bool]


@dataclass(frozen=True)
class Case:
    program: Program
    mutant: Mutant
    file: Path
    query: str
    hangs: bool
    answers: int
    """Those that it gives with the check off."""


def ask(lariat: str, file: Path, query: str, seconds: float, *options: str) -> Json:
    command = [lariat, str(file), "--query", query, "--format", "json", "--timeout", str(seconds),
               "--max-answers", str(MOST_ANSWERS), *options]
    result: Json = json.loads(subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False).stdout)
    return result


def cases(args: argparse.Namespace, cache: dict[str, tuple[str, int]]) -> Iterator[Case]:
    def plain_run(file: Path, query: str) -> tuple[str, int]:
        key = hashlib.sha256((file.read_text() + query).encode()).hexdigest()[:20]
        if key not in cache:
            result = ask(args.plain or args.lariat, file, query, args.patience, "--check", "off", "--stack-limit", "64m")
            if any(warning["severity"] == "error" for warning in result["warnings"]):
                sys.exit(f"{file} does not load")
            cache[key] = result["outcome"], len(result["answers"])
        return cache[key]

    for path in sorted(args.programs.glob("*.pl")):
        program = Program(path)
        mutants = [mutant for mutant in program.mutants() if not args.only or any(part in mutant.name for part in args.only)]
        if mutants and any(plain_run(path, query)[0] != "exhausted" for query in program.queries):
            sys.exit(f"{path} is not correct: a query does not end")
        for mutant in mutants:
            file = args.folder / f"{mutant.name}.pl"
            file.write_text(mutant.text)
            runs = [(query, *plain_run(file, query)) for query in program.queries]
            endless = [Case(program, mutant, file, query, outcome != "limit", answers)
                       for query, outcome, answers in runs if outcome in ("timeout", "memory", "limit")]
            yield from sorted(endless, key=lambda case: not case.hangs)[:1]


def proofs(args: argparse.Namespace, case: Case) -> Marks:
    """Whether a hang is proved and stopped, a flood is called endless, and the report points into the broken clause."""
    result = ask(args.lariat, case.file, case.query, args.seconds)
    loop: Json = result["loops"][-1] if result["loops"] else {}
    stopped = result["outcome"] == "loop" and loop["certainty"] == "proved"
    if stopped and len(result["answers"]) < case.answers:
        sys.exit(f"{case.file}: {case.query} was stopped, though it had more answers")
    line = loop.get("line") in case.mutant.broken and loop["file"].endswith(case.file.name)
    if case.hangs:
        return {"hang: proved and stopped": stopped, "hang: line in the broken clause": line}
    return {"flood: proved endless": bool(loop.get("endless")), "flood: line in the broken clause": line}


def answer_set(result: Json) -> set[str] | None:
    """None unless the query ended."""
    shapes = (re.sub(r"\b_\w*", "_", json.dumps(answer, sort_keys=True)) for answer in result["answers"])
    return set(shapes) if result["outcome"] == "exhausted" else None


def fixes(args: argparse.Namespace, case: Case) -> Marks:
    """Whether the first fix gives the original's answers. Each fix is applied by `patch`, and run with the check off."""
    def plain_answers(file: Path, query: str) -> set[str] | None:
        return answer_set(ask(args.plain or args.lariat, file, query, args.seconds, "--check", "off", "--max-answers", "0"))

    began = time.monotonic()
    said = subprocess.run([args.lariat, "fix", str(case.file), "--query", case.query, "--format", "json", "--timeout", str(args.seconds)],
                          stdin=subprocess.DEVNULL, capture_output=True, check=False)
    seconds, offered, results = time.monotonic() - began, json.loads(said.stdout)["fixes"], []
    for fix in offered:
        mended = Path(shutil.copyfile(case.file, args.folder / "mended.pl"))
        subprocess.run(["patch", "--quiet", str(mended)], input=fix["diff"].encode(), check=True)
        results.append(plain_answers(mended, fix["query"]))
    wanted = plain_answers(args.programs / f"{case.program.name}.pl", case.query)
    if args.misses is not None and offered and results[0] != wanted:
        print(f"{case.mutant.name:<36}{offered[0]['title']}", flush=True)
    return {"first fix restores the answers": results[:1] == [wanted], "every fix offered ends": None not in results,
            "takes under half a second": seconds < 0.5, "takes under five seconds": seconds < 5}


MODES: dict[str, Callable[[argparse.Namespace, Case], Marks]] = {"proofs": proofs, "fixes": fixes}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mode", nargs="?", choices=MODES, default="proofs")
    parser.add_argument("--lariat", default=str(TARGET / "release" / "lariat"), help="the binary")
    parser.add_argument("--plain", help="another binary, for the runs with the check off")
    parser.add_argument("--programs", type=Path, default=HERE / "programs", help="each has its queries after `%%%% ?-`")
    parser.add_argument("--folder", type=Path, default=TARGET / "mistakes", help="for the mutants and the cache")
    parser.add_argument("--only", nargs="*", default=[], metavar="PART", help="of a mutant's name, as in gcd.guard1")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="scores only every Nth case")
    parser.add_argument("--patience", type=float, default=0.2, help="the seconds after which a plain run hangs")
    parser.add_argument("--seconds", type=float, default=1, help="the time limit of a scored run")
    parser.add_argument("--misses", nargs="?", const="", metavar="WORD", help="lists the misses, or those of the scores with this word")
    args = parser.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    stored = args.folder / "cache.json"
    cache = json.loads(stored.read_text()) if stored.exists() else {}
    try:
        chosen = list(cases(args, cache))[::args.every]
    finally:
        stored.write_text(json.dumps(cache))
    tried: Counter[tuple[str, str]] = Counter()
    held: Counter[tuple[str, str]] = Counter()
    for case in chosen:
        for score, holds in MODES[args.mode](args, case).items():
            for kind in ("", case.mutant.kind):
                tried[score, kind] += 1
                held[score, kind] += holds
            if not holds and args.misses is not None and args.misses in score:
                print(f"{case.mutant.name:<36}{score:<36}{case.query}", flush=True)
    for score, kind in sorted(tried):
        count, total = held[score, kind], tried[score, kind]
        print(f"{'    ' + kind if kind else score:<36}{count:>4} of {total:<4}{count / total:>5.0%}")


if __name__ == "__main__":
    main()
