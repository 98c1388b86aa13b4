"""The viewer in a real browser: as a saved page, and served, also while a game is being recorded."""

import json

import chess
import chess.engine
from playwright.sync_api import expect
from support import ENGINE
from test_viewer_games import Browsing

# A name that would run, were it ever taken for markup.
TRACE = "<img src=x onerror=alert(1)> & <script>.cbt"
AFTER_E4 = "D542145D6666D6660000D000000060000000000000000000CCCCCCCCDBA87ABD"
KIWIPETE = "r3k2r/p1ppqpb1/bn2pnp1/3PN3/1p2P3/2N2Q1p/PPPBBPPP/R3K2R w KQkq - 0 1"
SPANISH = ("--scheme", "active-1", "--forced", "limited", "--moves", "e4 e5 Nf3 Nc6 Bb5")


class Viewer(Browsing):
    def saved(self, *analyse):
        self.text("analyse", *analyse, "--trace", TRACE)
        self.text("trace", "view", TRACE, "--output", "page.html")
        return self.browse((self.folder / "page.html").as_uri())

    def served(self, *analyse):
        if analyse:
            self.text("analyse", *analyse, "--trace", TRACE)
        page = self.browse(self.serve("trace", "serve", TRACE))
        expect(page.locator("#board")).to_be_visible()
        return page

    def why_not(self, page, line, place, answer):
        self.enter(page, "w", line)
        expect(page.locator("#answer")).to_contain_text(answer)
        expect(page.locator("#line")).to_have_text(place)

    def drive(self, page):
        expect(page.locator("#name")).to_have_text(TRACE)
        expect(page.locator("#line")).to_have_text("e4")
        expect(page.locator("#chessbyte")).to_have_text(AFTER_E4)
        expect(page.locator(".row.search .move")).to_have_text("1. e4")
        # 1. e4 turns 6 into D on e2, and writes D on e3 and 6 on e4.
        expect(page.locator("#map .gained")).to_have_count(7)
        expect(page.locator("#cube .lost")).to_have_count(1)
        page.keyboard.press("b")
        expect(page.locator(".row.pv[aria-selected=true]")).to_have_attribute("aria-level", "4")
        page.keyboard.press("ArrowLeft")
        expect(page.locator("#line")).to_have_text("e4")

        self.enter(page, "/", "1. h4")
        expect(page.locator("#line")).to_have_text("h4")
        expect(page.locator(".row[aria-selected=true] .value")).to_contain_text("≤")
        self.enter(page, "/", "D542145D6^4 D6^3 0^4 D0^7 60^19 C^8 DBA87ABD")
        expect(page.locator("#line")).to_have_text("e4")
        page.go_back()
        expect(page.locator("#line")).to_have_text("h4")
        page.reload()
        expect(page.locator("#line")).to_have_text("h4")
        self.enter(page, "/", "Qh9")
        expect(page.locator("#found")).to_have_text("not found")

        page.locator("[data-copy=fen]").click()
        expect(page.locator("[data-copy=fen]")).to_have_text("Copied")
        self.assertEqual(page.evaluate("navigator.clipboard.readText()"), "rnbqkbnr/pppppppp/8/8/7P/8/PPPPPPP1/RNBQKBNR b KQkq h3 0 1")
        page.keyboard.press("f")
        expect(page.locator("#board div").first).to_have_attribute("title", "h1")
        page.keyboard.press("t")
        expect(page.locator("body")).to_have_css("background-color", "rgb(20, 23, 28)")

    def test_a_saved_page(self):
        page = self.saved("--depth", 4)
        expect(page.locator("#command")).to_have_text(f"chessbyte function {AFTER_E4} --form formula")
        # a1 holds D, or 1101.
        expect(page.locator("#formula")).to_contain_text("Ones: 0, 1, 3, ")
        self.drive(page)

    def test_a_served_page(self):
        page = self.served("--depth", 4)
        expect(page.locator("#formula")).to_have_text(self.text("function", AFTER_E4))
        page.locator("#form").select_option("dnf")
        expect(page.locator("#formula")).to_have_text(self.text("function", AFTER_E4, "--form", "dnf"))
        self.drive(page)

    def test_a_large_page_draws_only_what_is_in_view(self):
        page = self.saved("--nodes", 220_000, "--scheme", "active-3")
        expect(page.locator("#summary")).to_contain_text("220,000 nodes")
        self.enter(page, "/", "#219999")
        expect(page.locator("#facts")).to_contain_text("#219999")
        self.assertLess(page.locator(".row").count(), 60)

    def test_every_node_of_a_long_search_is_served(self):
        page = self.served("--nodes", 3_000_000)
        self.enter(page, "/", "#2999999")
        expect(page.locator("#facts")).to_contain_text("#2999999")

    def test_why_not_under_the_absolute_scheme(self):
        page = self.served("--depth", 2, "--moves", "e4 d5 Nc3 e6")
        self.why_not(page, "Ba6 h6", "Ba6", "h6 was cut off")
        self.why_not(page, "Ba6", "The root", "Ba6 loses a bishop")
        self.why_not(page, "3. Ke3", "The root", "not a legal move")
        self.why_not(page, "Ne2", "The root", " or ")
        line = " ".join(self.json("analyse", "--depth", 2, "--moves", "e4 d5 Nc3 e6")["pv"][:2])
        self.enter(page, "w", f"{line} h3")
        expect(page.locator("#answer")).to_contain_text("beyond the depth")

    def ask_about_the_spanish_game(self, page):
        expect(page.locator("#gist")).to_contain_text("chose 3... Nd4")
        expect(page.locator("#gist")).to_contain_text("threatens Nxb5")
        expect(page.locator("#board .past")).to_have_attribute("data-move", "c6d4")
        page.locator("#forward").click()
        expect(page.locator("#steps .here")).to_contain_text("4.")
        for line in ("Nd4 a3", "Qh4", "a5", "Nd4 Nxd4"):
            self.enter(page, "w", line)
            expect(page.locator("#answer")).to_have_text(self.json("analyse", *SPANISH, "--why", line)["why"]["text"])
        page.locator("#options button", has_text="Nxe5").click()
        expect(page.locator("#board .asked").first).to_have_attribute("data-move", "f3e5")
        page.locator("#answer .term").first.hover()
        expect(page.locator("#tip")).to_be_visible()

    def test_the_served_page_answers_as_the_command_does(self):
        self.ask_about_the_spanish_game(self.served(*SPANISH))

    def test_so_does_a_saved_page_at_a_phones_width(self):
        page = self.saved(*SPANISH)
        page.set_viewport_size({"width": 375, "height": 700})
        self.ask_about_the_spanish_game(page)
        self.assertEqual(page.evaluate("document.documentElement.scrollWidth"), 375)

    def test_why_not_by_condition_six(self):
        page = self.served("--depth", 1, "--position", KIWIPETE)
        rows = [json.loads(row) for row in self.text("trace", "export", TRACE).splitlines()]
        node = next(row for row in rows if row["skipped"])
        line = [node["skipped"].split(":")[0]]
        while node["ply"] > 0:
            line, node = [node["move"], *line], rows[node["parent"]]
        self.enter(page, "w", " ".join(line))
        expect(page.locator("#answer")).to_contain_text("hopeless")

    def test_the_masks_are_the_squares_attacked(self):
        page, board = self.saved("--depth", 1, "--position", KIWIPETE), chess.Board(KIWIPETE)
        page.locator("#back").click()
        expect(page.locator("#line")).to_have_text("The root")
        for square in board.piece_map():
            page.locator(f"#board [title={chess.square_name(square)}]").click()
            expect(page.locator("#mask")).to_contain_text(f"{board.attacks_mask(square):016X}")
        page.locator("#masks").select_option("black")
        expect(page.locator("#board .mask")).to_have_count(sum(board.is_attacked_by(chess.BLACK, square) for square in chess.SQUARES))

    def test_a_replay_opens_on_the_move_that_was_played(self):
        # At depth 1 the engine too opens 1. e4, but it would not give the bishop away.
        (self.folder / "game.pgn").write_text('[WhiteDepth "1"]\n\n1. e4 e5 2. Ba6 *\n')
        self.text("replay", "game.pgn", "--trace", TRACE)
        page = self.served()
        expect(page.locator("#gist")).to_contain_text("In the game, 2. Ba6 was played")
        expect(page.locator("#answer")).to_contain_text("Ba6 loses a bishop")

    def test_a_game_is_followed_as_it_is_played(self):
        engine, board = self.enterContext(chess.engine.SimpleEngine.popen_uci(ENGINE)), chess.Board()
        engine.configure({"TraceFile": str(self.folder / TRACE)})
        played = []

        def play():
            move = engine.play(board, chess.engine.Limit(depth=3)).move
            played.append(board.san(move))
            board.push(move)

        play()
        page = self.served()
        for _ in range(4):
            play()
            expect(page.locator("#sheet .searched")).to_have_text(played)
            expect(page.locator("#sheet [aria-current=true]")).to_have_text(played[-1])
        with engine.analysis(board):
            expect(page.locator("#sheet [aria-current=true]")).to_have_text("…")
            expect(page.locator("#gist")).to_contain_text("so far")
        expect(page.locator("#sheet .searched")).to_have_count(len(played) + 1)
        page.goto(page.url.split("#")[0])
        expect(page.locator("#line")).to_have_text(f"Before 1. {played[0]}")
