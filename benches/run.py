#!/usr/bin/env python3
"""Run Lariat beside whichever other Prologs are installed, and print ratios of CPU time and memory.

A ratio is the peer's figure over Lariat's, so above 1 Lariat is faster or smaller.
"""
from __future__ import annotations

import argparse
import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

HERE = Path(__file__).resolve().parent
GNU_EXAMPLES = Path("/usr/share/doc/gprolog-doc/examples/ExamplesPl")
GNU_PROGRAMS = ("boyer browse cal chat_parser crypt ham meta_qsort nand nrev poly_10 "
                "queens queensn reducer sendmore tak zebra").split()
GNU_TIME = shutil.which("time") if sys.platform == "linux" else None
# GNU Prolog's stacks, and a configuration folder with no init file in it.
ENVIRONMENT = {"GLOBALSZ": "500000", "LOCALSZ": "200000", "TRAILSZ": "200000", "CSTRSZ": "1000", "XDG_CONFIG_HOME": str(HERE)}
TABLED = [("left", 1000, 1000), ("right", 1000, 700), ("double", 150, 150), ("generation", 100_000, 700), ("win", 100_000, 100_000)]

# Replaces the timing harness of the GNU programs. The number of rounds comes from standard input.
HARNESS = """
get_cpu_time(T) :- statistics(runtime, [T, _]).
bench_round :- benchmark(false), !.
bench_round :- halt(1).
bench_main :- read(Rounds), ( between(1, Rounds, _), bench_round, fail ; write(bench_done), nl, halt ).
"""
# GNU Prolog ends with status 0 after an error too, so a run must say that it reached its end.
DONE = "bench_done"

Command = list[str]


@dataclass(frozen=True)
class Usage:
    cpu: float
    wall: float
    megabytes: float
    output: str


def execute(command: Command, stdin: str = "", statuses: tuple[int, ...] = (0,), weigh: bool = True) -> Usage | None:
    """What one run took, or None if it went wrong."""
    with tempfile.TemporaryFile("w+") as given, tempfile.TemporaryFile("w+") as output, tempfile.NamedTemporaryFile("w+") as peak:
        given.write(stdin)
        given.seek(0)
        # A child of this process starts with its peak memory; a child of GNU time does not.
        meter = [GNU_TIME, "-q", "-f", "%M", "-o", peak.name] if GNU_TIME and weigh else []
        start = time.perf_counter()
        process = subprocess.Popen(meter + command, stdin=given, stdout=output, stderr=subprocess.DEVNULL, env=os.environ | ENVIRONMENT)
        _, status, usage = os.wait4(process.pid, 0)
        wall, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        output.seek(0)
        result = Usage(usage.ru_utime + usage.ru_stime, wall, int(peak.read() or usage.ru_maxrss) / 1024, output.read())
    return result if process.returncode in statuses else None


def best(commands: dict[str, Command], repeats: int, rounds: dict[str, int] | None = None) -> dict[str, Usage]:
    """The fastest run of each command that works. They take turns, so that they share any slow spell."""
    runs = [(name, execute(command, f"{(rounds or {}).get(name, 0)}.\n")) for _ in range(repeats) for name, command in commands.items()]
    by_time = sorted(((name, usage) for name, usage in runs if usage), key=lambda run: -run[1].cpu)
    return dict(by_time)


def row(first: str, cells: list[str]) -> None:
    print(f"{first:<26}" + "".join(f"{cell:>14}" for cell in cells), flush=True)


def program_sets(folder: Path, only: list[str]) -> dict[str, list[Path]]:
    """Copies of the programs, each with the harness in it."""
    sets = {"own programs": sorted((HERE / "programs").glob("*.pl")),
            "gprolog-doc": [GNU_EXAMPLES / f"{name}.pl" for name in GNU_PROGRAMS if GNU_EXAMPLES.is_dir()]}

    def copy(source: Path) -> Path:
        text = source.read_text(encoding="latin-1").replace(":- include(common).", "")
        # SWI-Prolog would compile chat_parser's own string/1 as its type test, and so do no work.
        text = re.sub(r"\bstring\(", "input_string(", text)
        (folder / source.name).write_text(f":- set_prolog_flag(double_quotes, codes).\n{text}{HARNESS}", encoding="utf-8")
        return folder / source.name

    copies = {title: [copy(source) for source in sources if not only or source.stem in only] for title, sources in sets.items()}
    return {title: files for title, files in copies.items() if files}


def peers(program: Path, wanted: list[str]) -> dict[str, Command]:
    commands: dict[str, Command] = {}
    if "swipl" in wanted and shutil.which("swipl"):
        command = ["swipl", "-O", "-q", "-g", "bench_main", str(program)]
        # A program that takes lists apart as '.'/2 needs the traditional mode.
        commands["swipl -O"] = command if execute(command, "1.\n") else ["swipl", "--traditional", *command[1:]]
    if "gprolog" in wanted and shutil.which("gprolog"):
        commands["gprolog"] = ["gprolog", "--consult-file", str(program), "--entry-goal", "bench_main"]
    if "gplc" in wanted and shutil.which("gplc"):
        source, binary = program.with_suffix(".native.pl"), program.with_suffix("")
        source.write_text(program.read_text() + ":- initialization(bench_main).\n")
        execute(["gplc", "--no-top-level", "-o", str(binary), str(source)])
        commands["gplc"] = [str(binary) if binary.exists() else "false"]
    return commands


def rounds_for(command: Command, seconds: float, idle: float) -> int:
    """The rounds that take about this long."""
    rounds = 1
    while (usage := execute(command, f"{rounds}.\n")) and usage.cpu - idle < seconds / 4 and DONE in usage.output:
        rounds *= 4
    return max(1, round(rounds * seconds / (usage.cpu - idle))) if usage and DONE in usage.output else 1


def compare(args: argparse.Namespace, folder: Path, rivals: Callable[[Path], dict[str, Command]],
            options: tuple[str, ...] = ()) -> None:
    """Each rival's CPU time for a round over Lariat's, without the time to start and load, and its memory likewise."""
    for title, programs in program_sets(folder, args.only).items():
        ratios: dict[str, list[float]] = {}
        for program in programs:
            others = rivals(program)
            if program == programs[0]:
                row(f"\n{title:<26}", ["lariat ms", "MB", *others])
            commands = {"lariat": [args.lariat, str(program), *options, "-g", "bench_main"]} | others
            idle = best(commands, args.repeats)
            rounds = {name: rounds_for(commands[name], args.seconds, usage.cpu) for name, usage in idle.items()}
            runs = best({name: commands[name] for name in idle}, args.repeats, rounds)
            busy = {name: usage for name, usage in runs.items() if DONE in usage.output}
            if "lariat" not in busy:
                sys.exit(f"{program.name} does not run")
            cpu = {name: (busy[name].cpu - idle[name].cpu) / rounds[name] for name in busy}
            for name in others.keys() & busy.keys():
                ratios.setdefault(name, []).append(cpu[name] / cpu["lariat"])
            megabytes = busy["lariat"].megabytes
            cells = [f"{ratios[name][-1]:.2f} {busy[name].megabytes / megabytes:4.1f}m" if name in busy else "-" for name in others]
            row(program.stem, [f"{1000 * cpu['lariat']:.3f}", f"{megabytes:.0f}", *cells])
        row("geometric mean", ["", "", *(f"{statistics.geometric_mean(ratios[name]):.2f}      " if name in ratios else "-" for name in others)])


def speed(args: argparse.Namespace, folder: Path) -> None:
    compare(args, folder, lambda program: peers(program, args.peers))


def checks(args: argparse.Namespace, folder: Path) -> None:
    """Lariat under each check against Lariat under none, and how the cost grows with a list. A warning lets each run go on."""
    def under(check: str, program: Path, goal: str) -> Command:
        return [args.lariat, str(program), "--check", check, "--on-loop", "warn", "--timeout", "30", "-g", goal]

    compare(args, folder, lambda program: {check: under(check, program, "bench_main") for check in args.checks}, ("--check", "off"))
    walks = HERE / "walks.pl"
    names = [name for name in re.findall(r"^walk\((\w+),", walks.read_text(), re.MULTILINE) if not args.only or name in args.only]
    if names:
        row(f"\n{'500,000 over 50,000':<26}", args.checks)
    for name in names:
        cells = []
        for check in args.checks:
            runs = best({str(size): under(check, walks, f"walk({name}, {size})") for size in (1, 50_000, 500_000)}, args.repeats)
            if len(runs) < 3:
                cells.append("-")
                continue
            idle, short, long = (runs[str(size)] for size in (1, 50_000, 500_000))
            slower = (long.cpu - idle.cpu) / max(short.cpu - idle.cpu, 0.001)
            larger = (long.megabytes - idle.megabytes) / max(short.megabytes - idle.megabytes, 1)
            cells.append(f"{slower:.1f} {larger:4.1f}m")
        row(name, cells)


def versus_swipl(args: argparse.Namespace, title: str, file: Path, goal: str) -> None:
    commands = {"lariat": [args.lariat, str(file), "-g", goal]}
    if shutil.which("swipl"):
        commands["swipl"] = ["swipl", "-O", "-q", "--table-space=8g", "-g", goal, "-t", "halt", str(file)]
    runs = best(commands, args.repeats)
    own, peer = runs.get("lariat"), runs.get("swipl")
    if not own or peer and peer.output != own.output:
        sys.exit(f"{title}: Lariat fails, or its result differs")
    ratios = [f"{peer.cpu / own.cpu:.2f}", f"{peer.megabytes / own.megabytes:.2f}"] if peer else []
    row(title, [own.output.strip(), f"{own.cpu:.3f}", f"{own.megabytes:.0f}", *ratios])


def constraints(args: argparse.Namespace, folder: Path) -> None:
    """As `speed`, on models for library(clpfd). GNU Prolog runs those for which its own solver has the constraints."""
    def written(model: Path, kind: str, prelude: str) -> Path:
        copy = folder / f"{model.stem}.{kind}.pl"
        copy.write_text(prelude + model.read_text() + HARNESS)
        return copy

    ratios: dict[str, list[float]] = {"swipl -O": [], "gprolog": []}
    row(f"\n{'constraints':<26}", ["lariat ms", *ratios])
    for model in sorted((HERE / "constraints").glob("*.pl")):
        if args.only and model.stem not in args.only:
            continue
        program = written(model, "clpfd", ":- use_module(library(clpfd)).\n")
        gnu = written(model, "gnu", (HERE / "gprolog_clpfd.pl").read_text())
        commands = {"lariat": [args.lariat, str(program), "-g", "bench_main"]}
        commands |= peers(program, [name for name in args.peers if name == "swipl"])
        commands |= peers(gnu, [name for name in args.peers if name == "gprolog"])
        idle = best(commands, args.repeats)
        rounds = {name: rounds_for(commands[name], args.seconds, usage.cpu) for name, usage in idle.items()}
        runs = best({name: commands[name] for name in idle}, args.repeats, rounds)
        cpu = {name: (usage.cpu - idle[name].cpu) / rounds[name] for name, usage in runs.items() if DONE in usage.output}
        if "lariat" not in cpu:
            sys.exit(f"{model.name} does not run")
        for name in ratios.keys() & cpu.keys():
            ratios[name].append(cpu[name] / cpu["lariat"])
        row(model.stem, [f"{1000 * cpu['lariat']:.3f}", *(f"{ratios[name][-1]:.2f}" if name in cpu else "-" for name in ratios)])
    row("geometric mean", ["", *(f"{statistics.geometric_mean(found):.2f}" if found else "-" for found in ratios.values())])


def tabling(args: argparse.Namespace, _: Path) -> None:
    row(f"\n{'tabling':<26}", ["answers", "lariat s", "MB", "swipl time", "swipl memory"])
    for name, regular, random in TABLED:
        for shape, size in (("chain", regular), ("cycle", regular), ("random", random)):
            versus_swipl(args, f"{name} {shape} {size}", HERE / "tabling.pl", f"run({name}, {shape}, {size})")


def loading(args: argparse.Namespace, folder: Path) -> None:
    row(f"\n{'loading':<26}", ["", "lariat s", "MB", "swipl time", "swipl memory"])
    for count in (100_000, 1_000_000):
        facts = folder / "facts.pl"
        with facts.open("w") as file:
            file.writelines(f"fact({n}, k{n % 1000}, {n * 7 % 9973}).\n" for n in range(count))
        versus_swipl(args, f"{count} facts", facts, "fact(7, _, _)")
    graph = str(HERE.parent / "examples" / "graph.pl")
    starts = {"first answer": [args.lariat, "--query", "member(X, [a])"], "proved loop": [args.lariat, graph, "--query", "path(a, Y)"]}
    if shutil.which("swipl"):
        starts["first answer of swipl"] = ["swipl", "-q", "-g", "member(X, [a]), print(X)", "-t", "halt"]
    row(f"\n{'from the start':<26}", ["median ms"])
    for title, command in starts.items():
        runs = [execute(command, statuses=(0, 3), weigh=False) for _ in range(41)]
        row(title, [f"{1000 * statistics.median(usage.wall for usage in runs if usage):.1f}"])


def layered_program(predicates: int) -> str:
    """Recursions over lists, trees and integers, each of which calls two earlier ones."""
    kinds = ["{p}([], []).\n{p}([X|Xs], [Y|Ys]) :- {a}(X, Y), {p}(Xs, Ys).",
             "{p}(X, Z) :- {a}(X, Y), {b}(Y, Z).",
             "{p}(leaf, leaf).\n{p}(node(L, X, R), node(A, Y, B)) :- {p}(L, A), {b}(X, Y), {p}(R, B).",
             "{p}([], []).\n{p}([X|Xs], Zs) :- {p}(Xs, Ys), {a}(X, Y), join(Ys, [Y], Zs)."]
    impure = ["{p}(X, Y) :- ( atom(X) -> Y = X ; {a}(X, Y) ), !.",
              "{p}(N, []) :- N =< 0, !.\n{p}(N, [Y|Ys]) :- {b}([N], Y), M is N - 1, {p}(M, Ys)."]
    lines = ["join([], Ys, Ys).\njoin([X|Xs], Ys, [X|Zs]) :- join(Xs, Ys, Zs).", "p0(X, X)."]
    for n in range(1, predicates):
        # Every fifth is impure, and only those call others of their kind.
        is_impure = n % 5 == 0
        a, b = (k - (k > 0 and k % 5 == 0 and not is_impure) for k in (max(0, n - 1 - n % 3), n // 2))
        lines.append((impure[n // 5 % 2] if is_impure else kinds[n % 4]).format(p=f"p{n}", a=f"p{a}", b=f"p{b}"))
    return "\n".join(lines) + "\n"


def analysis(args: argparse.Namespace, folder: Path) -> None:
    """Every mode of every predicate, with default options."""
    def measure(program: Path) -> float:
        runs = [execute([args.lariat, "analyze", str(program), "--format", "json"], statuses=(0, 3, 4)) for _ in range(args.repeats)]
        usage = min((it for it in runs if it), key=lambda it: it.cpu, default=None) or sys.exit(f"{program.name} is not analysed")
        verdicts = [json.loads(line)["verdict"] for line in usage.output.splitlines()]
        proved = sum(it in ("terminating", "non-terminating") for it in verdicts)
        shares = [f"{count / len(verdicts):.1%}" for count in (proved, verdicts.count("unknown"))]
        row(program.stem, [f"{usage.cpu:.3f}", f"{usage.wall:.3f}", str(len(verdicts)), *shares])
        return usage.cpu

    columns = ["CPU s", "wall s", "modes", "proved", "unknown"]
    classics = [it for it in sorted(GNU_EXAMPLES.glob("*.pl")) if it.stem not in ("common", "hook")]
    for title, programs in (("own programs", sorted((HERE / "programs").glob("*.pl"))), ("gprolog-doc", classics)):
        if programs := [it for it in programs if not args.only or it.stem in args.only]:
            row(f"\n{'analysis: ' + title:<26}", columns)
            times = [measure(program) for program in programs]
            row("median and longest", [f"{statistics.median(times):.3f}", f"{max(times):.3f}"])
    row(f"\n{'analysis: scale':<26}", columns)
    times = []
    for predicates in (100, 1000):
        program = folder / f"{predicates} predicates.pl"
        program.write_text(layered_program(predicates))
        times.append(measure(program))
    row("ten times as many take", [f"{times[1] / times[0]:.1f} x"])


SUITES = {"speed": speed, "checks": checks, "constraints": constraints, "tabling": tabling, "loading": loading,
          "analysis": analysis}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(SUITES)}; all by default")
    parser.add_argument("--lariat", help="the binary; by default the release build is made")
    parser.add_argument("--peers", nargs="*", default=["swipl", "gprolog", "gplc"])
    parser.add_argument("--checks", nargs="*", default=["auto", "identical", "variant", "lp", "expanded"])
    parser.add_argument("--only", nargs="*", default=[], metavar="PROGRAM")
    parser.add_argument("--seconds", type=float, default=0.5, help="how long each run of a program takes")
    parser.add_argument("--repeats", type=int, default=3, help="the best of this many runs counts")
    args = parser.parse_args()
    if unknown := set(args.suites) - SUITES.keys():
        parser.error(f"there is no suite called {unknown.pop()}")
    if not args.lariat:
        subprocess.run(["cargo", "build", "--release"], cwd=HERE.parent, check=True)
        args.lariat = str(HERE.parent / "target" / "release" / "lariat")
    with tempfile.TemporaryDirectory() as folder:
        for suite in args.suites or SUITES:
            SUITES[suite](args, Path(folder))


if __name__ == "__main__":
    main()
