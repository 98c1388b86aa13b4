#!/usr/bin/env python3
"""Find which scheme, readings and weights best reproduce the report's games.

Usage: tools/fit_replay.py [CHESSBYTE]

Prints the tables of docs/scheme.md and writes weights/fitted.toml. A fit climbs one setting at a
time on four games and is scored on the fifth, so the leave-one-game-out figure never saw its game.
"""

import functools
import json
import pathlib
import subprocess
import sys
import tempfile

ROOT = pathlib.Path(__file__).resolve().parent.parent
ENGINE = sys.argv[1] if len(sys.argv) > 1 else ROOT / "target/release/chessbyte"
GAMES = range(5)

# The first value of each setting is its default, but for the scheme.
READINGS = {
    "scheme": ["active-3", "active-1", "active-2", "absolute"],
    "checks": [0, 1],
    "readings.tie_order": ["captures-first", "pawns-first", "king-first", "a1-first", "h8-first"],
    "readings.ranking": ["first-test", "safety", "activity"],
    "readings.check_is_active": [True, False],
    "readings.cut_spares_checks_and_draws": [True, False],
    "readings.nearer_mate_is_better": [True, False],
    "readings.empty_move_in_check": [False, True],
    "possibilities.friends_count": [True, False],
    "positional.phalanx_from_rank": [4, 2, 3, 5],
}
WEIGHTS = {
    "positional.centre_pawn": [10, 5, 15, 20],
    "positional.phalanx": [4, 0, 8],
    "positional.isolated_pawn": [-12, 0, -6, -18],
    "positional.passed_pawn": [32, 24, 40],
    "positional.castled": [11, 0, 22],
    "positional.castling_lost": [-11, 0, -22],
    "possibilities.knight": [5, 3, 4, 6, 7],
    "possibilities.bishop": [5, 3, 4, 6],
    "possibilities.rook": [2, 1, 3, 4],
    "possibilities.queen": [1, 0, 2],
    "possibilities.king": [0, 1],
}
CHOICES = READINGS | WEIGHTS
DEFAULT = {name: values[0] for name, values in CHOICES.items()}


def toml(setting):
    changed = [name for name in setting if "." in name and setting[name] != DEFAULT[name]]
    return "version = 1\n" + "".join(f"{name} = {json.dumps(setting[name])}\n" for name in changed)


def flags(setting):
    limited = ["--forced", "limited", "--checks", str(setting["checks"])]
    return ["--scheme", setting["scheme"]] + (limited if setting["checks"] else [])


@functools.cache
def replay(weights, *arguments):
    with tempfile.TemporaryDirectory() as folder:
        path = pathlib.Path(folder, "weights.toml")
        path.write_text(weights)
        output = subprocess.check_output([ENGINE, "replay", "--json", "--weights", path, *arguments])
    return [game["exact"] for game in json.loads(output)["games"]]


def exact(setting):
    return replay(toml(setting), *flags(setting))


def climb(choices, games):
    """Takes the best single change until none gains two moves: one is too often luck."""

    def score(setting):
        return sum(exact(setting)[game] for game in games)

    best = DEFAULT
    while True:
        rival = max((best | {name: value} for name in choices for value in choices[name]), key=score)
        if score(rival) < score(best) + 2:
            return best
        best = rival


def row(title, counts):
    print(f"| {title} | " + " | ".join(map(str, counts)) + f" | {sum(counts)} |", flush=True)


def changes(setting):
    return {name: value for name, value in setting.items() if value != DEFAULT[name]}


def main():
    for scheme in READINGS["scheme"]:
        for order in READINGS["readings.tie_order"]:
            row(f"{scheme}, {order}", exact(DEFAULT | {"scheme": scheme, "readings.tie_order": order}))
    for name, values in list(READINGS.items())[1:]:
        for value in values[1:]:
            row(f"active-3, {name} = {value}", exact(DEFAULT | {name: value}))
    for title, choices in [("readings", READINGS), ("readings and weights", CHOICES)]:
        fits = [climb(choices, [other for other in GAMES if other != game]) for game in GAMES]
        row(f"{title}, leave one game out", [exact(fit)[game] for game, fit in zip(GAMES, fits)])
        fitted = climb(choices, GAMES)
        row(f"{title}, fitted to all", exact(fitted))
        print(*map(changes, fits + [fitted]), sep="\n")
    header = (
        "# Fitted to the report's five games by tools/fit_replay.py: not the report's own values.\n"
        f"# Use with: {' '.join(flags(fitted))} --weights fitted\n"
    )
    (ROOT / "weights/fitted.toml").write_text(header + toml(fitted))


if __name__ == "__main__":
    main()
