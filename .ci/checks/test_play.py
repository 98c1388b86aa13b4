"""UCI and PGN, as python-chess and pgn-extract see them."""

import chess
import chess.engine
import chess.pgn
from support import ENGINE, ROOT, SHARED, Check, needs_shared

SCHEMES = ["m-20", "absolute", "active-1", "active-2", "active-3", "extended"]


class Play(Check):
    def test_python_chess_plays_a_whole_game_in_every_scheme(self):
        with chess.engine.SimpleEngine.popen_uci(ENGINE, timeout=60, cwd=self.folder) as engine:
            for scheme in SCHEMES:
                engine.configure({"Scheme": scheme})
                board = chess.Board()
                while not board.is_game_over(claim_draw=True):
                    limit = chess.engine.Limit(white_clock=0.2, black_clock=0.2)
                    move = engine.play(board, limit, ponder=board.ply() % 3 == 0, game=scheme).move
                    self.assertIn(move, board.legal_moves)
                    board.push(move)

    def test_python_chess_reads_several_lines_and_a_mate(self):
        board = chess.Board("1r5k/6pp/8/6N1/2Q5/8/8/7K w - - 0 1")
        with chess.engine.SimpleEngine.popen_uci(ENGINE, timeout=60) as engine:
            lines = engine.analyse(board, chess.engine.Limit(mate=4), multipv=3)
        self.assertEqual((len(lines), lines[0]["score"].white()), (3, chess.engine.Mate(4)))
        for move in lines[0]["pv"]:
            board.push(move)
        self.assertTrue(board.is_checkmate())

    @needs_shared
    def test_each_scheme_finds_the_mates_that_are_asked_for(self):
        problems = [line.split(" bm #") for line in (SHARED / "samples/mates-1-to-5.epd").read_text().splitlines()]
        problems = [(fen, int(rest.split(";")[0])) for fen, rest in problems]
        with chess.engine.SimpleEngine.popen_uci(ENGINE, timeout=60) as engine:
            for scheme in SCHEMES:
                engine.configure({"Scheme": scheme})
                for fen, moves in (problem for problem in problems if 0 < problem[1] <= 3):
                    found = engine.analyse(chess.Board(fen), chess.engine.Limit(mate=moves))
                    self.assertEqual((found["score"].relative, len(found["pv"])), (chess.engine.Mate(moves), 2 * moves - 1))

    def read_games(self, name):
        self.assertEqual(self.execute("pgn-extract", "-s", "-r", name).stderr, "")
        with open(self.folder / name, encoding="utf-8") as file:
            games = list(iter(lambda: chess.pgn.read_game(file), None))
        self.assertEqual([game.errors for game in games], [[]] * len(games))
        return games

    def test_other_programs_read_the_pgn(self):
        for book in ("balanced.epd", "classical.pgn"):
            players = ["--first", 'depth=3,name=Ré "one" [1]', "--second", "scheme=extended,nodes=500"]
            self.text("match", *players, "--games", 10, "--openings", ROOT / "openings" / book, "--pgn", f"{book}.pgn")
            games = self.read_games(f"{book}.pgn")
            self.assertEqual(len(games), 10)
            for game in games:
                self.assertEqual(game.headers["Result"], game.end().board().result(claim_draw=True))
        self.text("solve", "--position", "7k/8/5K2/8/8/8/8/R7 b - -", "--pgn", "strategy.pgn", "--dot", "strategy.dot")
        self.assertEqual(len(self.read_games("strategy.pgn")[0].variations), 2)
        self.assertEqual(self.execute("dot", "-Tsvg", "strategy.dot").stderr, "")

    def test_a_match_that_other_programs_have_rewritten_resumes(self):
        match = ["match", "--first", "depth=2", "--second", "depth=1", "--resume", "--pgn"]
        expected = self.json(*match, "whole.pgn", "--games", 4)
        self.text(*match, "half.pgn", "--games", 2)
        for name, text in {
            "python-chess.pgn": "\n\n".join(map(str, self.read_games("half.pgn"))),
            "pgn-extract.pgn": self.execute("pgn-extract", "-s", "-C", "-Wlalg", "-w40", "half.pgn").stdout,
        }.items():
            (self.folder / name).write_text(text)
            self.assertEqual(self.json(*match, name, "--games", 4), expected)
            self.assertTrue((self.folder / name).read_text().startswith(text))

    def test_the_games_of_the_report_are_in_the_binary(self):
        self.assertEqual(self.json("replay", "--scheme", "active-3", "--weights", "fitted")["moves"], 389)

    def test_the_suites_pass_in_full(self):
        for suite in (ROOT / "perft").iterdir():
            self.assertEqual(self.json("perft", "--suite", suite)["failed"], 0)

    @needs_shared
    def test_the_samples_load(self):
        self.assertEqual(self.json("perft", "--suite", SHARED / "samples/tricky.perft")["failed"], 0)
        for number, sample in enumerate(sorted((SHARED / "samples").iterdir())):
            match = [ENGINE, "match", "--first", "depth=1", "--second", "depth=2", "--games", 2, "--openings", sample, "--pgn", number]
            if "fischerrandom" in sample.name:
                self.assertIn("Chess960", self.execute(*match, status=2).stderr)
            else:
                self.execute(*match)
