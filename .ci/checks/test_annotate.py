"""Annotated games, as python-chess and pgn-extract read them."""

import io
import math
import pathlib
from collections.abc import Iterator

import chess
import chess.pgn

from support import ROOT, Check

OWN_NOTES = """[White "Réti"]
[Annotator "Myself"]

{Before} 1. e4! {[%clk 0:05:00] 100% sure} e5 (1... c5!? {Sicilian} 2. Nf3 (2. c3 -- 3. d4) d6 +=) 2. Bc4 $14 ; quiet
Nc6 3. Qh5 {a {nested} one} Nf6 (3... Ke6) 4. Qxf7# 1-0 {After}
"""
MARKS = {chess.pgn.NAG_DUBIOUS_MOVE: 0.05, chess.pgn.NAG_MISTAKE: 0.10, chess.pgn.NAG_BLUNDER: 0.15}


def games_in(path: pathlib.Path) -> Iterator[chess.pgn.Game]:
    text = io.StringIO(path.read_text(encoding="utf-8"))
    while game := chess.pgn.read_game(text):
        yield game


def comment(node: chess.pgn.GameNode) -> str:
    return " ".join(word for text in node.comments for word in text.split())


def chance(centipawns: float) -> float:
    return 1 / (1 + math.exp(-0.00368208 * centipawns))


class Annotate(Check):
    def opened(self, name: str) -> list[chess.pgn.Game]:
        self.assertEqual(self.execute("pgn-extract", "--quiet", "-s", "-r", name).stderr, "")
        games = list(games_in(self.folder / name))
        self.assertEqual([game.errors for game in games], [[]] * len(games))
        return games

    def test_the_match_comes_back_with_a_value_for_each_move(self) -> None:
        source = ROOT / "data/match-1967.pgn"
        for scheme in ["absolute", "active-3", "m-20", "extended"]:
            self.text("replay", source, "--scheme", scheme, "--depth", 2, "--annotate", f"{scheme}.pgn")
            for game, original in zip(self.opened(f"{scheme}.pgn"), games_in(source), strict=True):
                self.assertEqual(list(game.mainline_moves()), list(original.mainline_moves()))
                self.assertEqual(dict(game.headers), {**original.headers, "Annotator": f"chessbyte {scheme}"})
                for node in game.mainline():
                    self.assertEqual(node.eval() is None, node.board().is_checkmate())
                    self.assertEqual("M-20 time" in comment(node), scheme == "m-20")
                    self.assertEqual(len(node.parent.variations), 1 + len(node.nags))

    def test_each_mark_follows_from_the_values(self) -> None:
        arguments = ["--set", "match-1967", "--game", 3, "--scheme", "extended", "--depth", 6]
        rows = self.json("replay", *arguments, "--annotate", "out.pgn")["searches"]
        (game,) = self.opened("out.pgn")
        marks = set()
        for row, node in zip(rows, game.mainline(), strict=True):
            played, best = row["played_value"], row["best_value"]
            if "mate" in played or "mate" in best:
                continue
            self.assertEqual(node.eval().pov(node.parent.turn()).score(), played["positional"])
            lost = chance(best["positional"]) - chance(played["positional"])
            self.assertEqual(list(node.nags), [mark for mark, least in MARKS.items() if lost >= least][-1:])
            if node.nags:
                self.assertEqual(node.parent.variations[1].move.uci(), row["best"])
            marks |= node.nags
        self.assertIn(chess.pgn.NAG_BLUNDER, marks)

    def test_a_games_own_notes_survive_two_annotations_and_another_program(self) -> None:
        (self.folder / "own.pgn").write_text(OWN_NOTES, encoding="utf-16")
        self.text("replay", "own.pgn", "--scheme", "m-20", "--depth", 3, "--annotate", "first.pgn")
        (self.folder / "saved.pgn").write_text(str(self.opened("first.pgn")[0]), encoding="utf-8")
        self.text("replay", "saved.pgn", "--depth", 2, "--annotate", "second.pgn")
        self.text("replay", "own.pgn", "--depth", 2, "--annotate", "direct.pgn")
        (game,) = self.opened("second.pgn")
        self.assertEqual(str(game).split(), str(self.opened("direct.pgn")[0]).split())

        e4, _, bc4, _, qh5, nf6, mate = game.mainline()
        self.assertEqual((game.headers["White"], game.headers["Annotator"]), ("Réti", "Myself"))
        self.assertEqual((e4.nags, e4.clock(), bc4.nags), ({1}, 300, {14}))
        self.assertIn("1... c5 $5 { Sicilian } 2. Nf3 ( 2. c3 -- 3. d4 ) 2... d6 $14", str(game))
        kept = {game: "Before", e4: "100% sure", bc4: "quiet", qh5: "a (nested) one", nf6: "(3... Ke6)", mate: "After"}
        for node, words in kept.items():
            self.assertIn(words, comment(node))
        self.assertEqual((nf6.nags, nf6.eval().white().mate()), ({chess.pgn.NAG_BLUNDER}, 1))
