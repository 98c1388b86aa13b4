#!/usr/bin/env python3
"""Check five men with a right to castle or to take en passant, which no published table covers.

Such a position must be worth the best of its moves, as python-chess lists them. Where a move keeps a
right, the position that it leads to is checked in its turn by the same rule, as far as `--plies`.
So the values rest on those of positions with no right, which `check_solver.py` holds against Syzygy.
"""

import argparse
import json
import random
import subprocess
from collections.abc import Callable

import chess

# From the mover's side: 0 for a draw, and otherwise further from 0 the sooner the mate.
Worth = int
MATE = 1000


def scattered(fixed: str, free: str, rng: random.Random) -> chess.Board:
    """The men of a FEN, and others on random squares."""
    while True:
        board = chess.Board(fixed)
        empty = list(chess.SquareSet(~board.occupied & chess.BB_ALL))
        for letter, square in zip(free, rng.sample(empty, len(free)), strict=True):
            board.set_piece_at(square, chess.Piece.from_symbol(letter))
        if board.is_valid() and any(board.is_castling(move) or board.is_en_passant(move) for move in board.legal_moves):
            return board.mirror() if rng.random() < 0.5 else board


CASTLING = [
    ("8/8/8/8/8/8/8/R3K2R w KQ -", "kr"),
    ("8/8/8/8/8/8/8/4K2R w K -", "Bkr"),
    ("8/8/8/8/8/8/8/R3K3 w Q -", "Nkr"),
    ("r3k3/8/8/8/8/8/8/4K2R w Kq -", "N"),
    ("4k2r/8/8/8/8/8/8/R3K3 w Qk -", "b"),
]
EN_PASSANT = [
    ("8/8/8/3pP3/8/8/8/8 w - d6", "KkN"),
    ("8/8/8/3pP3/8/8/8/8 w - d6", "Kkr"),
]


def has_right(board: chess.Board) -> bool:
    return bool(board.castling_rights) or board.has_legal_en_passant()


def after(board: chess.Board, move: chess.Move) -> chess.Board:
    following = board.copy(stack=False)
    following.push(move)
    return following


def worths(engine: list[str], boards: list[chess.Board]) -> Callable[[chess.Board], Worth]:
    fens = list(dict.fromkeys(board.epd() for board in boards))
    run = subprocess.run(engine, input="\n".join(fens), capture_output=True, text=True, check=True)
    answers = dict(zip(fens, json.loads(run.stdout), strict=True))

    def worth(board: chess.Board) -> Worth:
        answer = answers[board.epd()]
        if answer["result"] == "draw":
            return 0
        sign = 1 if answer["result"] == chess.COLOR_NAMES[board.turn] else -1
        return sign * (MATE - int(answer["plies"]))

    return worth


def by_one_ply(board: chess.Board, worth: Callable[[chess.Board], Worth]) -> Worth:
    replies = [-worth(after(board, move)) for move in board.legal_moves]
    best = max(replies, default=-MATE - 1 if board.is_check() else 0)
    return best - (best > 0) + (best < 0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("engine", metavar="CHESSBYTE")
    parser.add_argument("--positions", type=int, default=100, help="of each class")
    parser.add_argument("--plies", type=int, default=2)
    parser.add_argument("--tables", help="a folder for the solver's tables")
    options = parser.parse_args()
    engine = [options.engine, "solve", "--json", "--list", "-", "--time", "3600", "--memory", "6000"]
    engine += ["--tables", options.tables] if options.tables else []
    rng, wrong = random.Random(1967), 0
    for fixed, free in CASTLING + EN_PASSANT:
        roots = [scattered(fixed, free, rng) for _ in range(options.positions)]
        checked, layer = list(roots), roots
        for _ in range(options.plies - 1):
            layer = [it for board in layer for move in board.legal_moves if has_right(it := after(board, move))]
            checked += layer
        bare = [chess.Board(f"{board.board_fen()} {'w' if board.turn else 'b'} - -") for board in roots]
        worth = worths(engine, checked + bare + [after(board, move) for board in checked for move in board.legal_moves])
        faults = [board.epd() for board in checked if worth(board) != by_one_ply(board, worth)]
        mattering = sum(worth(board) != worth(without) for board, without in zip(roots, bare, strict=True))
        print(f"{fixed} with {free}: {len(checked)} checked, {len(faults)} wrong; the right matters in {mattering}")
        print(*faults, sep="\n", end="\n" if faults else "", flush=True)
        wrong += len(faults)
    raise SystemExit(1 if wrong else 0)


if __name__ == "__main__":
    main()
