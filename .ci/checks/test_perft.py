"""`perft --against`, with Stockfish and with an engine whose bugs are known."""

import json
import sys

import chess

from support import ENGINE, ROOT, Check

ROOK_ENDING = "8/2p5/3p4/KP5r/1R3p1k/8/4P1P1/8 w - -"
KIWIPETE = "r3k2r/p1ppqpb1/bn2pnp1/3PN3/1p2P3/2N2Q1p/PPPBBPPP/R3K2R w KQkq -"


class Against(Check):
    def planted(self, bug, fen, *flags, status):
        engine = ["--against", sys.executable, "--", ROOT / ".ci/checks/planted.py", bug]
        return self.execute(ENGINE, "perft", 3, "--position", fen, *flags, *engine, status=status)

    def difference(self, bug, fen):
        found = json.loads(self.planted(bug, fen, "--json", status=1).stdout)["difference"]
        board = chess.Board(fen)
        for move in found["moves"]:
            board.push_uci(move)
        self.assertEqual(board.fen(), chess.Board(found["fen"]).fen())
        return found

    def test_stockfish_agrees(self):
        found = self.json("perft", 4, "--position", KIWIPETE, "--against", "stockfish")
        self.assertEqual((found["agrees"], found["nodes"]), (True, 4_085_603))

    def test_a_missing_move_is_found(self):
        found = self.difference("no-underpromotion", "4k3/8/8/8/8/8/p7/4K3 w - -")
        self.assertEqual((sorted(found["missing"]), found["extra"]), (["a2a1b", "a2a1n", "a2a1r"], []))

    def test_an_extra_move_is_found(self):
        found = self.difference("pinned-en-passant", ROOK_ENDING)
        self.assertEqual((found["moves"], found["extra"], found["from_fen"]), (["e2e4"], ["f4e3"], True))

    def test_a_fault_in_making_a_move_is_told_from_one_in_listing_them(self):
        found = self.difference("double-step-forgotten", KIWIPETE)
        self.assertEqual((found["moves"], found["missing"], found["from_fen"]), (["a2a4"], ["b4a3"], False))

    def test_an_engine_that_hangs_or_dies_gets_an_error(self):
        hangs = self.planted("hangs", ROOK_ENDING, "--time", 5, status=2).stderr
        self.assertIn("Planted did not finish its answer to `go perft 2` in 5.0 s", hangs)
        dies = self.planted("dies", ROOK_ENDING, status=2).stderr
        self.assertIn("Planted ended (exit status: 3) before it answered `go perft 2`", dies)
