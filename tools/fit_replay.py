#!/usr/bin/env python3
"""Find which scheme, readings and weights best reproduce the report's games.

Usage: tools/fit_replay.py [CHESSBYTE]

Prints the tables of docs/scheme.md. A fit climbs one setting at a time on four games and is scored
on the fifth, so the leave-one-game-out figure never saw its game. The last column is the score on
the games of the 1966-67 match, which no fit ever sees.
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
BEST = DEFAULT | {"scheme": "active-1", "checks": 1}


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


def exact(setting, games="report"):
    return replay(toml(setting), "--set", games, *flags(setting))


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


def row(title, counts, unseen="–"):
    print(f"| {title} | " + " | ".join(map(str, counts)) + f" | {sum(counts)} | {unseen} |", flush=True)


def show(title, setting):
    row(title, exact(setting), sum(exact(setting, "match-1967")))


def changes(setting):
    return {name: value for name, value in setting.items() if value != DEFAULT[name]}


def main():
    for scheme in sorted(READINGS["scheme"]):
        for checks in READINGS["checks"]:
            show(f"{scheme}, {checks} checks", DEFAULT | {"scheme": scheme, "checks": checks})
    shipped = (ROOT / "weights/fitted.toml").read_text()
    report, unseen = (replay(shipped, "--scheme", "active-3", "--set", games) for games in ("report", "match-1967"))
    row("active-3, --weights fitted", report, sum(unseen))
    for name, values in list(READINGS.items())[2:]:
        for value in values[1:]:
            show(f"the best fit, but {name} = {value}", BEST | {name: value})
    for title, choices in [("readings", READINGS), ("readings and weights", CHOICES)]:
        fits = [climb(choices, [other for other in GAMES if other != game]) for game in GAMES]
        row(f"{title}, leave one game out", [exact(fit)[game] for game, fit in zip(GAMES, fits)])
        fitted = climb(choices, GAMES)
        show(f"{title}, fitted to all", fitted)
        print(*map(changes, fits + [fitted]), sep="\n")


if __name__ == "__main__":
    main()
