#!/usr/bin/env python3
"""Hold the solver against other people's answers. It needs python-chess.

Usage: tools/check_solver.py CHESSBYTE syzygy FOLDER [POSITIONS [MEN]]
       tools/check_solver.py CHESSBYTE five FOLDER TABLES [POSITIONS]
       tools/check_solver.py CHESSBYTE longest TABLES
       tools/check_solver.py CHESSBYTE mates FILE.epd

`syzygy` compares the result and every result-keeping move of random positions, spread evenly over
all classes, with Ronald de Man's tables. `five` does the same for each class of five men that
FOLDER has, keeping chessbyte's tables in TABLES; a win that the fifty-move rule would spoil is a win.
`longest` reads those kept tables and compares their longest mates with the published ones.
`mates` gives each `bm #N` problem ten seconds.
"""

import itertools
import json
import pathlib
import random
import re
import struct
import subprocess
import sys
import time
import zlib

import chess
import chess.syzygy

# The most plies to mate in each class, from Miguel Ballicora's Gaviota tables, as Peter Österlund lists them in Texel.
LONGEST = {
    "KQvKR": 70, "KRvKN": 80, "KBNvK": 66, "KQRvKR": 70, "KRRvKR": 62, "KRBvKR": 129, "KRNvKR": 81,
    "KBBvKN": 156, "KBNvKN": 213, "KNNvKQ": 144, "KRPvKR": 148, "KNNvKP": 229,
}


def solve(engine, *arguments, stdin=None):
    return json.loads(subprocess.run([engine, "solve", "--json", *arguments], input=stdin, capture_output=True, text=True).stdout)


def random_position(rng, extras):
    """A legal position with these men beside the kings, often with a capture en passant on or near."""
    while True:
        board = chess.Board(None)
        squares = rng.sample(chess.SQUARES, 2 + len(extras))
        if extras == "Pp" and rng.random() < 0.5:
            file = rng.randrange(7)
            squares[2:] = chess.square(file, 1), chess.square(file + 1, 3)
        for letter, square in zip("Kk" + extras, squares):
            board.set_piece_at(square, chess.Piece.from_symbol(letter))
        board.turn = rng.random() < 0.5
        if len(set(squares)) < len(squares) or not board.is_valid():
            continue
        for move in list(board.legal_moves):
            board.push(move)
            if board.has_legal_en_passant() and rng.random() < 0.6:
                break
            board.pop()
        return board.mirror() if rng.random() < 0.5 else board


def syzygy(engine, folder, count="10000", men="4"):
    pairs = list(itertools.combinations_with_replacement("QRBNP", 2))
    classes = list("QRBNP") + ([a + b for a, b in pairs] + [a + b.lower() for a, b in pairs] if men == "4" else [])
    return compare(engine, folder, classes, int(count))


def five(engine, folder, kept, count="10000"):
    sides = [path.stem.replace("K", "").split("v") for path in sorted(pathlib.Path(folder).glob("*.rtbw"))]
    classes = [white + black.lower() for white, black in sides if len(white + black) == 3]
    return compare(engine, folder, classes, int(count), "--tables", kept, "--time", "3600", "--memory", "4096")


def compare(engine, folder, classes, count, *options):
    rng = random.Random(1967)
    boards = [random_position(rng, extras) for extras in itertools.islice(itertools.cycle(classes), count)]
    answers = solve(engine, "--list", "-", *options, stdin="\n".join(board.fen() for board in boards))
    assert len(answers) == len(boards)
    wrong = 0
    with chess.syzygy.open_tablebase(folder) as tables:

        def result(board):
            worth = tables.probe_wdl(board) * (1 if board.turn else -1)
            return "white" if worth > 0 else "black" if worth < 0 else "draw"

        def after(board, move):
            board = board.copy(stack=False)
            board.push(move)
            return result(board)

        for board, answer in zip(boards, answers):
            keeping = sorted(move.uci() for move in board.legal_moves if after(board, move) == result(board))
            if (answer["result"], sorted(answer.get("moves", []))) != (result(board), keeping):
                wrong += 1
                print("WRONG", board.fen(), answer)
    passant = sum(board.has_legal_en_passant() for board in boards)
    print(f"{len(boards) - wrong} of {len(boards)} positions in {len(classes)} classes agree ({passant} with en passant)")
    return wrong == 0


def longest_mate(path):
    """In plies, as docs/solver.md describes the file."""
    _, rest = path.read_bytes().split(b"\n", 1)
    lengths = []
    while 8 * len(lengths) + 4 + sum(lengths) < len(rest):
        lengths.append(struct.unpack_from("<I", rest, 8 * len(lengths))[0])
    starts = itertools.accumulate(lengths, initial=8 * len(lengths) + 4)
    codes = b"".join(zlib.decompress(rest[start : start + length], -15) for start, length in zip(starts, lengths))
    return next((code - 1 for code in range(255, 0, -1) if code in codes), 0)


def longest(_, kept):
    found = {}
    for path in pathlib.Path(kept).glob("*.table"):
        found.setdefault(re.sub("[a-h][1-8]", "", path.stem), []).append(path)
    # A pawn has 24 placings, and the longest mate may be in any.
    whole = {name: paths for name, paths in found.items() if name in LONGEST and len(paths) == 24 ** name.count("P")}
    plies = {name: max(map(longest_mate, paths)) for name, paths in sorted(whole.items())}
    for name, length in plies.items():
        print(f"{name}: {length}, published as {LONGEST[name]}")
    return bool(plies) and all(length == LONGEST[name] for name, length in plies.items())


def mates(engine, path):
    problems = [re.match(r"(.*) bm #(\d+)", line).groups() for line in open(path) if line.strip()]
    proved, wrong, slowest = 0, 0, 0
    for fen, length in problems:
        started = time.perf_counter()
        answer = solve(engine, "--position", fen, "--time", "10")
        right = answer.get("mate") == int(length) and answer["result"][0] == fen.split()[1]
        if right:
            proved, slowest = proved + 1, max(slowest, time.perf_counter() - started)
        else:
            wrong += "mate" in answer or answer["result"] == "draw"
            print("not proved:", fen, length, answer)
    print(f"{proved} of {len(problems)} proved at their length, the slowest in {slowest:.1f} s")
    return wrong == 0 and proved >= len(problems) - 4


if __name__ == "__main__":
    engine, check, *arguments = sys.argv[1:]
    sys.exit(0 if {"syzygy": syzygy, "five": five, "longest": longest, "mates": mates}[check](engine, *arguments) else 1)
