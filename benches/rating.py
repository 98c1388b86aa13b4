#!/usr/bin/env python3
"""Play the games behind the ratings of docs/strength.md, and print its tables.

Usage: benches/rating.py FOLDER anchors STOCKFISH_11 BOOK_PGN
       benches/rating.py FOLDER self-play
       benches/rating.py FOLDER tables BRATKO_KOPEC_EPD

`anchors` needs fastchess on the PATH, and `tables` needs Ordo. The games are kept in FOLDER, and a
command that was cut short carries on. No player has a real clock, so a busy machine changes nothing.
"""

import concurrent.futures
import csv
import json
import math
import os
import pathlib
import re
import statistics
import subprocess
import sys
import tempfile
from typing import NamedTuple

ROOT = pathlib.Path(__file__).resolve().parent.parent
ENGINE = os.environ.get("CHESSBYTE", str(ROOT / "target/release/chessbyte"))
# The half-width of a 95% interval, in standard errors.
Z = 1.96


class Player(NamedTuple):
    scheme: str
    depth: int

    def name(self) -> str:
        return f"{self.scheme}/{self.depth}"

    def spec(self) -> str:
        # In a lost position this player can take many minutes over a move.
        cap = ",nodes=30000000" if self == ("m-20", 5) else ""
        return f"scheme={self.scheme},depth={self.depth}{cap},name={self.name()}"


class Estimate(NamedTuple):
    elo: float
    error: float


class Anchor(NamedTuple):
    """A player that meets Stockfish at a `UCI_Elo` near its own strength."""

    player: Player
    stockfish: int
    pairs: int


def depths(scheme: str, first: int, last: int) -> list[Player]:
    return [Player(scheme, depth) for depth in range(first, last + 1)]


ANCHORS = [
    Anchor(Player("m-20", 3), 1500, 86),
    Anchor(Player("m-20", 3), 1700, 17),
    Anchor(Player("absolute", 5), 1900, 100),
    Anchor(Player("extended", 7), 2400, 76),
]
# 60 s + 0.6 s at a million nodes a second: with `nodestime=1`, Stockfish counts a node as a millisecond.
CLOCK = ["tc=60000+600", "option.nodestime=1"]

ACTIVE = ["active-1", "active-2", "active-3"]
# The players that are quick enough for each to meet every other.
FIELD = (
    depths("absolute", 1, 5)
    + depths("extended", 1, 8)
    + [player for scheme in ACTIVE for player in depths(scheme, 1, 4)]
)
# Each of the others meets three players of about its strength, so many times each.
GAUNTLETS = {
    Player("m-20", 1): ([Player("absolute", 2), Player("absolute", 3), Player("extended", 1)], 40),
    Player("m-20", 2): ([Player("absolute", 2), Player("absolute", 3), Player("extended", 1)], 40),
    Player("m-20", 3): ([Player("absolute", 3), Player("absolute", 4), Player("extended", 2)], 60),
    Player("m-20", 4): ([Player("absolute", 4), Player("absolute", 5), Player("extended", 2)], 30),
    Player("absolute", 6): ([Player("absolute", 5), Player("extended", 4), Player("extended", 5)], 30),
    Player("absolute", 7): ([Player("extended", 4), Player("extended", 5), Player("extended", 6)], 20),
    **{
        Player(scheme, 5): ([Player("absolute", 4), Player("absolute", 5), Player("extended", 2)], 20)
        for scheme in ACTIVE
    },
    **{Player("extended", depth): (depths("extended", depth - 3, depth - 1), 20) for depth in (9, 10)},
    # The slowest by far.
    Player("m-20", 5): ([Player("absolute", 4), Player("absolute", 5), Player("extended", 3)], 30),
}


def play_pair(folder: pathlib.Path, stockfish: str, book: str, anchor: Anchor, opening: int) -> None:
    """Play one opening with both colours. Its file gets its name only when both games are in it."""
    player, elo, _ = anchor
    done = folder / f"anchor-{elo}-{opening:03}.pgn"
    if done.exists():
        return
    part = done.with_suffix(".part")
    part.unlink(missing_ok=True)
    command = ["fastchess", "-rounds", "1", "-repeat", "-autosaveinterval", "0", "-pgnout", f"file={part}"]
    command += ["-openings", f"file={book}", "format=pgn", "order=random", "-srand", str(elo + opening)]
    command += ["-engine", f"cmd={ENGINE}", f"name={player.name()}"]
    command += [f"option.Scheme={player.scheme}", f"depth={player.depth}"]
    command += ["-engine", f"cmd={stockfish}", f"name=stockfish/{elo}", "option.Hash=64", *CLOCK]
    command += ["option.UCI_LimitStrength=true", f"option.UCI_Elo={elo}"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, cwd=folder)
    part.rename(done)


def anchors(folder: pathlib.Path, stockfish: str, book: str) -> None:
    pairs = [(anchor, opening) for anchor in ANCHORS for opening in range(anchor.pairs)]
    # All the anchors advance together.
    pairs.sort(key=lambda pair: pair[1] / pair[0].pairs)
    paths = os.path.abspath(stockfish), os.path.abspath(book)
    with concurrent.futures.ThreadPoolExecutor(os.cpu_count()) as pool:
        for playing in [pool.submit(play_pair, folder, *paths, *pair) for pair in pairs]:
            playing.result()


def play_match(pgn: pathlib.Path, players: list[Player], games: int, *flags: str) -> None:
    command = [ENGINE, "match", "--games", str(games), "--pgn", str(pgn), *flags]
    for player in players:
        command += ["--player", player.spec()]
    if pgn.exists():
        command.append("--resume")
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def self_play(folder: pathlib.Path) -> None:
    play_match(folder / "self-field.pgn", FIELD, 20)
    for player, (opponents, games) in GAUNTLETS.items():
        play_match(folder / f"self-{player.scheme}-{player.depth}.pgn", [player, *opponents], games, "--gauntlet")


def self_play_ratings(folder: pathlib.Path) -> dict[str, Estimate]:
    """Ordo's fit to all the games between the schemes."""
    with tempfile.TemporaryDirectory() as scratch:
        command = ["ordo", "-q", "-a", "0", "-W", "-D", "-s", "200", "-c", f"{scratch}/ratings.csv", "--"]
        subprocess.run([*command, *sorted(folder.glob("self-*.pgn"))], check=True, stdout=subprocess.DEVNULL)
        with open(f"{scratch}/ratings.csv", encoding="utf-8") as file:
            return {
                row["PLAYER"]: Estimate(float(row["RATING"]), float(row["ERROR"]) / Z) for row in csv.DictReader(file)
            }


def scores(pgn: pathlib.Path, player: Player) -> list[float]:
    """A player's points in each game of a file."""
    points = []
    for white, result in re.findall(r'\[White "(.*?)"\].*?\[Result "(.*?)"\]', pgn.read_text(), re.DOTALL):
        for_white = {"1-0": 1.0, "1/2-1/2": 0.5, "0-1": 0.0}[result]
        points.append(for_white if white == player.name() else 1 - for_white)
    return points


def performance(anchor: Anchor, pairs: list[list[float]]) -> Estimate:
    """The rating that an anchor's games alone give it. The two games of an opening are one result."""
    results = [statistics.mean(pair) for pair in pairs]
    score = statistics.mean(results)
    error = statistics.stdev(results) / math.sqrt(len(results))
    elo_a_point = 400 / math.log(10) / (score * (1 - score))
    return Estimate(anchor.stockfish + 400 * math.log10(score / (1 - score)), error * elo_a_point)


class Scale:
    """The straight line from self-play's ratings to Stockfish's, by weighted least squares."""

    def __init__(self, points: list[tuple[Estimate, Estimate]]) -> None:
        # A point's weight depends on the slope, which a few rounds settle.
        self.slope = 1.0
        for _ in range(10):
            weighted = [(1 / (y.error**2 + (self.slope * x.error) ** 2), x.elo, y.elo) for x, y in points]
            self.weight = sum(weight for weight, _, _ in weighted)
            self.mean_x = sum(weight * x for weight, x, _ in weighted) / self.weight
            self.mean_y = sum(weight * y for weight, _, y in weighted) / self.weight
            self.spread = sum(weight * (x - self.mean_x) ** 2 for weight, x, _ in weighted)
            self.slope = sum(weight * (x - self.mean_x) * y for weight, x, y in weighted) / self.spread

    def rating(self, own: Estimate) -> Estimate:
        distance = own.elo - self.mean_x
        variance = 1 / self.weight + distance**2 / self.spread + (self.slope * own.error) ** 2
        return Estimate(self.mean_y + self.slope * distance, math.sqrt(variance))


def solved(suite: str, player: Player) -> int:
    command = [ENGINE, "analyse", "--list", suite, "--scheme", player.scheme, "--depth", str(player.depth), "--json"]
    return int(json.loads(subprocess.check_output(command))["solved"])


def shown(rating: Estimate) -> str:
    return f"{round(rating.elo, -1):.0f} ± {round(Z * rating.error, -1):.0f}"


def tables(folder: pathlib.Path, suite: str) -> None:
    own = self_play_ratings(folder)
    points = []
    for anchor in ANCHORS:
        player = anchor.player
        pairs = [scores(pgn, player) for pgn in folder.glob(f"anchor-{anchor.stockfish}-*.pgn")]
        alone = performance(anchor, pairs)
        points.append((own[player.name()], alone))
        tally = "–".join(str(sum(pair.count(score) for pair in pairs)) for score in (1, 0.5, 0))
        print(f"| `{player.scheme}`, {player.depth} | {anchor.stockfish} | {tally} | {shown(alone)} |")
    scale = Scale(points)
    print(f"\nA point of self-play is worth {scale.slope:.2f} on Stockfish's scale.\n")
    schemes = ["m-20", "absolute", *ACTIVE, "extended"]
    print("| Depth |", " | ".join(f"`{scheme}`" for scheme in schemes), "|")
    for depth in sorted({player.depth for player in [*FIELD, *GAUNTLETS]}):
        cells = []
        for player in (Player(scheme, depth) for scheme in schemes):
            if player.name() in own:
                cells.append(f"{shown(scale.rating(own[player.name()]))} ({solved(suite, player)})")
            else:
                cells.append("")
        print(f"| {depth} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    games_folder = pathlib.Path(sys.argv[1]).resolve()
    games_folder.mkdir(exist_ok=True)
    match sys.argv[2:]:
        case ["anchors", stockfish_path, book_path]:
            anchors(games_folder, stockfish_path, book_path)
        case ["self-play"]:
            self_play(games_folder)
        case ["tables", suite_path]:
            tables(games_folder, suite_path)
        case _:
            sys.exit(__doc__)
