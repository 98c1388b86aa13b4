"""The extract of a large strategy, in other people's readers and against the solver's own verdicts."""

import chess
import chess.pgn

from support import Check

STUDIES = {
    "saavedra": ["--position", "8/8/1KP5/3r4/8/8/8/k7 w - -"],
    "reti": ["--position", "7K/8/k1P5/7p/8/8/8/8 w - -"],
    "black": ["--position", "8/8/8/8/8/2k5/8/KBN5 b - - 0 40"],
}


class Extracts(Check):
    def test_each_opens_and_each_mark_is_true(self):
        for name, arguments in STUDIES.items():
            verdict = self.json("solve", *arguments, "--pgn", f"{name}.pgn", "--dot", f"{name}.dot")
            self.execute("dot", "-Tsvg", f"{name}.dot")
            self.assertNotIn("Line number", self.execute("pgn-extract", "-r", f"{name}.pgn").stderr)
            with (self.folder / f"{name}.pgn").open() as file:
                game = chess.pgn.read_game(file)
            self.assertEqual((game.errors, [move.uci() for move in game.mainline_moves()]), ([], verdict["line"]))
            self.assertIn("extract", str(game))

            nodes = list(game.variations)
            for node in nodes:
                nodes += node.variations
            self.assertEqual(len(nodes), verdict["extract_moves"])
            marked = [node for node in nodes if node.nags]
            (self.folder / "list").write_text("\n".join(node.parent.board().fen() for node in marked))
            for node, answer in zip(marked, self.json("solve", "--list", "list"), strict=True):
                self.assertEqual(answer["result"], verdict["result"])
                if node.nags == {chess.pgn.NAG_GOOD_MOVE}:
                    self.assertEqual(answer["moves"], [node.move.uci()])
                else:
                    self.assertNotIn(node.move.uci(), answer["moves"])
