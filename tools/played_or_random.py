#!/usr/bin/env python3
"""Ask whether any measure of the Boolean function tells played positions from random ones.

Each position of the games is paired with random legal ones that have the same men and the same side
to move. In one kind all the men are scattered, and in the other the pawns stay where they are. A
measure's score is the share of pairs in which the played position has less of it, a tie counting a
half, so 50% means that it cannot tell. It needs python-chess and matplotlib.
"""

import argparse
import json
import random
import subprocess
from collections.abc import Iterator
from pathlib import Path

import chess
import chess.pgn
import matplotlib.pyplot as plt

DATA = Path(__file__).resolve().parent.parent / "data"
# Each measure, and the form whose JSON has it.
MEASURES = {
    "weight": "measures",
    "degree": "measures",
    "essential": "measures",
    "nonlinearity": "measures",
    "anf_terms": "measures",
    "sensitivity": "measures",
    "bdd_nodes": "measures",
    "literals": "formula",
    "gates": "circuit",
}
# Each kind of random position, and whether its pawns stay.
KINDS = {"all the men scattered": False, "the pawns left in place": True}
RIVALS = 5

Measured = dict[str, float]


def games(paths: list[Path]) -> Iterator[list[chess.Board]]:
    """The positions after each move, with no castling or en passant mark to give them away."""
    for path in paths:
        with path.open(encoding="utf-8") as file:
            while (game := chess.pgn.read_game(file)) is not None:
                boards = [node.board() for node in game.mainline()]
                for board in boards:
                    board.castling_rights, board.ep_square = chess.BB_EMPTY, None
                if boards:
                    yield boards


def scattered(board: chess.Board, pawns_stay: bool, rng: random.Random) -> chess.Board:
    men = board.piece_map()
    staying = {square: man for square, man in men.items() if pawns_stay and man.piece_type == chess.PAWN}
    moving = sorted((men[square] for square in men if square not in staying), key=lambda man: man.piece_type)
    while True:
        placed = dict(staying)
        for man in moving:
            squares = chess.SQUARES[8:56] if man.piece_type == chess.PAWN else chess.SQUARES
            placed[rng.choice([square for square in squares if square not in placed])] = man
        rival = chess.Board(None)
        rival.set_piece_map(placed)
        rival.turn = board.turn
        if rival.is_valid():
            return rival


def measure(engine: str, boards: list[chess.Board]) -> list[Measured]:
    fens = "\n".join(board.fen() for board in boards)
    rows = {}
    for form in set(MEASURES.values()):
        command = [engine, "function", "--form", form, "--json"]
        rows[form] = json.loads(subprocess.run(command, input=fens, capture_output=True, text=True, check=True).stdout)
    return [{name: rows[form][at][name] for name, form in MEASURES.items()} for at in range(len(boards))]


def points(engine: str, boards: list[chess.Board], pawns_stay: bool, rng: random.Random) -> list[Measured]:
    """For each pair of one game, what the played position scores by each measure."""
    rivals = [scattered(board, pawns_stay, rng) for board in boards for _ in range(RIVALS)]
    played = [measured for measured in measure(engine, boards) for _ in range(RIVALS)]
    return [
        {name: 100 * (ours[name] < theirs[name]) + 50 * (ours[name] == theirs[name]) for name in MEASURES}
        for ours, theirs in zip(played, measure(engine, rivals), strict=True)
    ]


def score(by_game: list[list[Measured]], name: str, rng: random.Random) -> tuple[float, float, float]:
    """With a 95% interval. The positions of a game are alike, so whole games are drawn again."""
    totals = [(sum(pair[name] for pair in pairs), len(pairs)) for pairs in by_game]

    def mean(sample: list[tuple[float, int]]) -> float:
        return sum(total for total, _ in sample) / sum(count for _, count in sample)

    means = sorted(mean(rng.choices(totals, k=len(totals))) for _ in range(2000))
    return mean(totals), means[50], means[-51]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("engine", metavar="CHESSBYTE")
    parser.add_argument("plot", type=Path, help="the picture to write, such as plot.png")
    recorded = sorted(DATA.glob("*.pgn"))
    parser.add_argument("pgn", type=Path, nargs="*", default=recorded, help="by default those in data/")
    options = parser.parse_args()
    rng, played = random.Random(1967), list(games(options.pgn))
    print(f"{sum(map(len, played))} positions of {len(played)} games, each against {RIVALS} random ones of each kind")

    figure, axes = plt.subplots(figsize=(7, 3.8), layout="constrained")
    for (kind, pawns_stay), shift, marker in zip(KINDS.items(), (-0.15, 0.15), "os", strict=True):
        by_game = [points(options.engine, boards, pawns_stay, rng) for boards in played]
        scores = {name: score(by_game, name, rng) for name in MEASURES}
        print(f"\n{kind}")
        for name, (mean, low, high) in scores.items():
            print(f"  {name:<14}{mean:5.1f}%  ({low:.1f} to {high:.1f})")
        means, lows, highs = zip(*scores.values(), strict=True)
        rows = [row + shift for row in range(len(MEASURES))]
        (dots,) = axes.plot(means, rows, marker, label=f"Against {kind}")
        axes.hlines(rows, lows, highs, color=dots.get_color())
    axes.axvline(50, color="grey", linewidth=1, zorder=0)
    axes.set_yticks(range(len(MEASURES)), list(MEASURES))
    axes.invert_yaxis()
    axes.set_xlabel("Pairs in which the played position has less, % (50 is chance)")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="upper right", frameon=False)
    figure.savefig(options.plot, dpi=110, metadata={})


if __name__ == "__main__":
    main()
