#!/usr/bin/env python3
"""Play the extended scheme against itself without each group of its techniques.

Every game has a node limit, so the figures are the same on any machine, busy or not.
"""

import json
import os
import pathlib
import subprocess
import tempfile

ROOT = pathlib.Path(__file__).resolve().parent.parent
ENGINE = os.environ.get("CHESSBYTE", ROOT / "target/release/chessbyte")
ADJUDICATION = ["--resign", "600", "--draw", "10", "--max-moves", "120"]
# Small related ideas are tested together. `stored-static` and `lazy-evaluation` save time, which needs a clock.
GROUPS = [
    "table aspiration",
    "null-move verification static-margin",
    "reductions king-hunt",
    "futility exchange",
    "history",
    "threats capture-history",
    "late-moves history-pruning",
    "spared-checks",
    "singular",
    "correction fifty-moves",
]


def match(title, first, second, games):
    with tempfile.TemporaryDirectory() as folder:
        command = [ENGINE, "match", "--first", first, "--second", second, "--games", str(games), "--json"]
        result = json.loads(subprocess.check_output([*command, *ADJUDICATION, "--pgn", f"{folder}/games.pgn"]))
    elo, low, high = ("∞" if result[key] is None else f"{result[key]:+.0f}" for key in ("elo", "elo_low", "elo_high"))
    nodes = " / ".join(f"{result[side]['nodes_per_move']:,}" for side in ("first", "second"))
    print(f"| {title} | {result['wins']}–{result['draws']}–{result['losses']} | {elo} ({low} to {high}) | {nodes} |", flush=True)


def techniques():
    whole = "scheme=extended,nodes=20000"
    for group in map(str.split, GROUPS):
        match(", ".join(f"`{name}`" for name in group), whole, ",without=".join([whole, *group]), 300)
    match("The tuned weights, against `untuned`", whole, f"{whole},weights=untuned", 100)


if __name__ == "__main__":
    techniques()
