#!/usr/bin/env python3
"""Play 4,500 fast games among the six schemes under cutechess-cli. It needs Linux and two idle cores.

Usage: tools/soak.py CHESSBYTE CUTECHESS-CLI FOLDER

It fails if a game ends other than by the rules, if an engine or the runner complains, if a trace
does not verify or lacks a search, or if an engine's memory grows. The games stay in FOLDER, with
the traces of any pairing that failed.
"""

import collections
import dataclasses
import json
import pathlib
import re
import statistics
import subprocess
import sys
import time

ROOT = pathlib.Path(__file__).resolve().parent.parent
CLOCK = "0.5+0.01"
SCHEMES = ["m-20", "absolute", "active-1", "active-2", "active-3", "extended"]
# Every two schemes meet once, and each is the first player, which records, in two pairings or three.
PAIRINGS = [(scheme, SCHEMES[(place + step) % len(SCHEMES)]) for place, scheme in enumerate(SCHEMES) for step in (1, 2, 3) if step < 3 or place < 3]
BY_THE_RULES = re.compile(r"(White|Black) mates|Draw by (3-fold repetition|fifty moves rule|stalemate|insufficient mating material)")
# The allocator and a deeper line may take this much. In a plain pairing a leak of 100 KB a game takes more.
MOST_GROWTH_MB = 4
# The most that `extended` takes for its tables of four men, which it makes as its games reach them.
TABLES_MB = 96
TWO_THREADS = "option.Threads=2"
NO_TABLES = "option.Finish=false"


@dataclasses.dataclass
class Batch:
    name: str
    games_a_pairing: int
    is_traced: bool
    settings: tuple = ()

    @property
    def concurrency(self):
        """A game that ponders or has two threads needs both cores."""
        return 1 if "ponder" in self.settings or TWO_THREADS in self.settings else 2


BATCHES = [
    Batch("ponder-traced", 6, True, ("ponder",)),
    # Longer, since a thread that records is not warm until a long wait has filled its backlog.
    Batch("threads-traced", 30, True, (TWO_THREADS,)),
    Batch("ponder", 8, False, ("ponder",)),
    Batch("threads", 8, False, (TWO_THREADS,)),
    Batch("traced", 64, True),
    Batch("plain", 184, False, (NO_TABLES,)),
]


def megabytes_of_children(parent):
    found = {}
    for children in pathlib.Path(f"/proc/{parent}/task").glob("*/children"):
        try:
            for child in children.read_text().split():
                if resident := re.search(r"VmRSS:\s*(\d+)", pathlib.Path(f"/proc/{child}/status").read_text()):
                    found[child] = int(resident[1]) / 1024
        except OSError:
            pass  # It has just ended.
    return found


def play(batch, first, second, folder, seed):
    """Plays one pairing, and gives each engine's memory, twice a second."""
    recording = [f"option.TraceFile={folder}/game.cbt", "option.TraceLimit=0"] * batch.is_traced
    command = [
        *(RUNNER, "-engine", "name=first", f"option.Scheme={first}", *recording, "-engine", "name=second", f"option.Scheme={second}"),
        *("-each", f"cmd={ENGINE}", "proto=uci", f"tc={CLOCK}", f"stderr={folder}/stderr", *batch.settings),
        *("-openings", f"file={ROOT}/openings/balanced.epd", "format=epd", "order=random", "-srand", seed),
        *("-games", 2, "-repeat", "-rounds", batch.games_a_pairing // 2, "-concurrency", batch.concurrency),
        *("-pgnout", folder / "games.pgn"),
    ]
    memory = collections.defaultdict(list)
    with (folder / "log").open("w") as log, subprocess.Popen(map(str, command), stdout=log, stderr=log) as runner:
        while runner.poll() is None:
            for process, megabytes in megabytes_of_children(runner.pid).items():
                memory[process].append(megabytes)
            time.sleep(0.5)
    (folder / "memory.json").write_text(json.dumps(memory))
    return memory.values()


def faults_of_play(batch, folder):
    log = (folder / "log").read_text()
    endings = re.findall(r"^Finished game .*\{(.*)\}", log, re.M)
    if len(endings) != batch.games_a_pairing:
        yield f"{len(endings)} games of {batch.games_a_pairing} were finished"
    yield from (ending for ending in endings if not BY_THE_RULES.fullmatch(ending))
    yield from re.findall(r"^.*(?:Warning|Illegal|Terminating).*", log, re.M)
    yield from (folder / "stderr").read_text().splitlines()


def moves_of_first(folder):
    moves = 0
    for game in (folder / "games.pgn").read_text().split("[Event ")[1:]:
        begins = ('[White "first"]' in game) == (" w " in re.search(r'\[FEN ".*"\]', game)[0])
        moves += (int(re.search(r'\[PlyCount "(\d+)"', game)[1]) + begins) // 2
    return moves


def faults_of_traces(folder, totals):
    searches = 0
    for trace in folder.glob("*.cbt"):
        check = subprocess.run([ENGINE, "trace", "verify", trace, "--json"], capture_output=True, text=True)
        if check.returncode:
            yield f"{trace.name}: {check.stdout} {check.stderr}"
            continue
        report = json.loads(check.stdout)
        searches += report["searches"]
        totals.update(traces=1, nodes=report["nodes"], bytes=trace.stat().st_size)
    if searches < moves_of_first(folder):
        yield f"the traces have {searches} searches for {moves_of_first(folder)} moves"


def growth(samples):
    """From the second quarter of a process's life, when it has warmed up, to the last."""
    quarter = len(samples) // 4
    return statistics.median(samples[-quarter:]) - statistics.median(samples[quarter : 2 * quarter])


def faults_of_memory(memory, most_growth):
    if not memory:
        yield "no engine's memory was seen"
    for samples in memory:
        if len(samples) < 4:
            yield "an engine ran too briefly for its growth to be measured"
        elif (grown := growth(samples)) > most_growth:
            yield f"an engine grew by {grown:.1f} MB"


def soak(root):
    totals, failed = collections.Counter(), False
    for batch in BATCHES:
        for first, second in PAIRINGS:
            folder = root / f"{batch.name}_{first}_{second}"
            folder.mkdir(parents=True)
            memory = play(batch, first, second, folder, seed=totals["games"] + 1)
            makes_tables = "extended" in (first, second) and NO_TABLES not in batch.settings
            most_growth = MOST_GROWTH_MB + (TABLES_MB if makes_tables else 0)
            faults = [*faults_of_play(batch, folder), *faults_of_memory(memory, most_growth)]
            if batch.is_traced:
                faults += faults_of_traces(folder, totals)
            totals["games"] += batch.games_a_pairing
            if faults:
                failed = True
                print(f"{folder.name}:", *faults, sep="\n  ", flush=True)
            else:
                print(f"{folder.name}: {max(map(max, memory)):.0f} MB, {max(map(growth, memory)):+.1f} MB", flush=True)
                for trace in folder.glob("*.cbt"):
                    trace.unlink()
    print(", ".join(f"{count:,} {name}" for name, count in totals.items()))
    return failed


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    ENGINE, RUNNER = sys.argv[1:3]
    sys.exit(soak(pathlib.Path(sys.argv[3]).resolve()))
