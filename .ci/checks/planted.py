"""A UCI engine that can only count, with the bug that its argument names."""

import sys
import time

import chess

BUG = sys.argv[1]


def moves(board):
    if BUG == "no-underpromotion":
        return [move for move in board.legal_moves if move.promotion in (None, chess.QUEEN)]
    if BUG == "pinned-en-passant":
        return list({*board.legal_moves, *board.generate_pseudo_legal_ep()})
    return list(board.legal_moves)


def play(board, move):
    after = board.copy(stack=False)
    after.push(move)
    if BUG == "double-step-forgotten":
        after.ep_square = None
    return after


def count(board, depth):
    return sum(count(play(board, move), depth - 1) for move in moves(board)) if depth else 1


for line in sys.stdin:
    match line.split():
        case ["uci"]:
            print("id name Planted\nuciok", flush=True)
        case ["position", kind, *rest]:
            fen, _, played = " ".join(rest).partition("moves")
            position = chess.Board(fen) if kind == "fen" else chess.Board()
            for text in played.split():
                position = play(position, chess.Move.from_uci(text))
        case ["go", "perft", "2"] if BUG == "hangs":
            time.sleep(600)
        case ["go", "perft", "2"] if BUG == "dies":
            sys.exit(3)
        case ["go", "perft", plies]:
            counts = {move: count(play(position, move), int(plies) - 1) for move in moves(position)}
            print(*(f"{move}: {paths}" for move, paths in counts.items()), sep="\n")
            print(f"\nNodes searched: {sum(counts.values())}", flush=True)
        case ["quit"]:
            break
