"""The viewer's account of a search and its view of a game, in a real browser, served and saved."""

import re
import shutil
import subprocess

import chess
import chess.engine
from playwright.sync_api import Page, expect, sync_playwright

from support import ENGINE, ROOT, Check

PHONE = {"width": 375, "height": 700}
# A name that would run, were it ever taken for markup.
HOSTILE = "</script><img src=x onerror=alert(1)>"
# At depth 1 the engine too opens 1. e4 and takes a free man, but it gives none away.
GAMES = f"""[Event "{HOSTILE}"]
[White "{HOSTILE}"]
[Black "Bob"]
[Result "0-1"]
[WhiteDepth "1"]

1. e4 e5 2. Ba6 bxa6 3. Qg4 Qg5 4. Qxg5 0-1

[White "Cy"]
[Black "Di"]
[BlackDepth "1"]

1. e4 e5 2. Nf3 Qg5 *
"""


class Browsing(Check):
    """The ways to open a page. Each fails its test on a script's error, a dialog or a request to elsewhere."""

    def setUp(self) -> None:
        super().setUp()
        playwright = self.enterContext(sync_playwright())
        self.browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))

    def browse(self, address: str) -> Page:
        clipboard = ["clipboard-read", "clipboard-write"]
        page = self.browser.new_context(color_scheme="light", permissions=clipboard).new_page()
        faults: list[object] = []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: faults.append(dialog.message))
        page.on("request", lambda request: request.url.startswith(address) or faults.append(request.url))
        self.addCleanup(lambda: self.assertEqual(faults, []))
        page.goto(address)
        return page

    def serve(self, *command: object) -> str:
        arguments = [ENGINE, *map(str, command)]
        server = self.enterContext(subprocess.Popen(arguments, cwd=self.folder, stdout=subprocess.PIPE, text=True))
        self.addCleanup(server.kill)
        return next(word for line in server.stdout for word in line.split() if word.startswith("http://"))

    def both_pages(self, *command: object) -> list[Page]:
        """A served page and a saved one, of the trace that a command writes."""
        self.text(*command, "--trace", "trace.cbt", "--overwrite")
        self.text("trace", "view", "trace.cbt", "--output", "page.html", "--overwrite")
        pages = [self.browse(self.serve("trace", "serve", "trace.cbt"))]
        pages.append(self.browse((self.folder / "page.html").as_uri()))
        for page in pages:
            expect(page.locator("#board")).to_be_visible()
        return pages

    def enter(self, page: Page, key: str, text: str) -> None:
        page.keyboard.press(key)
        page.keyboard.type(text)
        page.keyboard.press("Enter")


class Account(Browsing):
    def test_a_mate_is_counted_from_the_node_and_each_node_has_its_clocks(self) -> None:
        fen = "kbK5/pp6/1P6/8/8/8/8/R7 w - - 7 40"
        for page in self.both_pages("analyse", "--depth", 4, "--position", fen):
            board = chess.Board(fen)
            expect(page.locator(".row.search .value")).to_have_text("mate in 2")
            expect(page.locator("#steps button")).to_have_count(3)
            told = [("mate in 2", "Black, mated in 1"), ("mated in 1", "White, mate in 1"), ("checkmate", "checkmated")]
            for ply, (row, fact) in enumerate(told):
                step = page.locator("#steps button").nth(ply)
                board.push_san(step.text_content().split()[-1])
                step.click()
                expect(page.locator("#fen")).to_have_text(board.fen(en_passant="fen"))
                expect(page.locator(".row[aria-selected=true] .value")).to_have_text(row)
                expect(page.locator("#facts")).to_contain_text(fact)

    def test_a_stalemate_is_named(self) -> None:
        for page in self.both_pages("analyse", "--depth", 2, "--position", "7k/8/8/6Q1/8/p7/P7/K7 w - -"):
            self.enter(page, "/", "Qg6")
            expect(page.locator("#facts")).to_contain_text("Black is stalemated")
            expect(page.locator(".row[aria-selected=true] .value")).to_have_text("stalemate")

    def test_no_placeholder_is_shown_and_extended_has_no_pair(self) -> None:
        for scheme, unwanted in (("m-20", r"10(24|23)\)|∞"), ("extended", r"\(-?\d+, ")):
            for page in self.both_pages("analyse", "--depth", 3, "--scheme", scheme, "--moves", "e4 d5 Nc3 e6"):
                expect(page.locator("#facts")).to_contain_text(re.compile("Valuefor Black, [a-z]"))
                for _ in range(12):
                    page.keyboard.press("ArrowDown")
                    self.assertNotRegex(page.locator("#rows").inner_text(), unwanted)
                    self.assertNotRegex(page.locator("#facts").inner_text(), unwanted)

    def test_the_stars_are_the_searchs_own_line(self) -> None:
        search = ("analyse", "--scheme", "extended", "--depth", 5)
        line = self.json(*search)["pv"]
        for page in self.both_pages(*search):
            page.set_viewport_size({"width": 1280, "height": 1400})
            expect(page.locator("#board .past")).to_have_attribute("data-move", line[0])
            expect(page.locator("#board .best")).to_have_attribute("data-move", line[1])
            expect(page.locator(".row.pv .tag.result")).to_have_count(1)
            expect(page.locator(".row.pv[aria-level='2']")).to_have_count(1)
            expect(page.locator(".row.pv[aria-level='3']")).to_have_attribute("aria-selected", "true")

    def test_a_search_that_is_opened_live_shows_its_result(self) -> None:
        engine = self.enterContext(chess.engine.SimpleEngine.popen_uci(ENGINE))
        engine.configure({"TraceFile": str(self.folder / "live.cbt")})
        board = chess.Board()
        with engine.analysis(board) as analysis:
            next(info for info in analysis if info.get("depth", 0) >= 6)
            page = self.browse(self.serve("trace", "serve", "live.cbt"))
            expect(page.locator("#gist")).to_contain_text("so far", timeout=30_000)
            analysis.stop()
            best = analysis.wait().move
        expect(page.locator("#gist")).to_contain_text(f"chose 1. {board.san(best)}", timeout=30_000)
        expect(page.locator(".row[aria-selected=true] .move")).to_have_text(f"{board.san(best)} ★")
        expect(page.locator("#board .past")).to_have_attribute("data-move", best.uci())

    def test_why_not_takes_a_move_of_the_board_or_a_line_from_the_root(self) -> None:
        for page in self.both_pages("analyse", "--depth", 4):
            for typed, move, place in (
                ("nf6", "g8f6", "e4"),
                ("1... ♞h6", "g8h6", "e4"),
                ("d4", "d2d4", "The root"),
                ("1. e4 A7A5", "a7a5", "e4"),
            ):
                self.enter(page, "w", typed)
                expect(page.locator("#board .asked").first).to_have_attribute("data-move", move)
                expect(page.locator("#line")).to_have_text(place)
            self.enter(page, "w", "<b>Ke3")
            expect(page.locator("#answer")).to_contain_text("<b>Ke3 is not a")

    def test_find_takes_a_fen_and_any_move_of_the_file(self) -> None:
        for page in self.both_pages("analyse", "--depth", 4):
            self.enter(page, "/", "rnbqkbnr/pppppppp/8/8/7P/8/PPPPPPP1/RNBQKBNR b KQkq - 0 1")
            expect(page.locator("#line")).to_have_text("h4")
            # No node that has been opened has this move, which takes two plies to prepare.
            self.enter(page, "/", "ke2")
            expect(page.locator("#line")).to_have_text(re.compile(r"^e[34] \S+ Ke2$"))

    def test_a_link_a_reload_and_back_keep_the_answer(self) -> None:
        for page in self.both_pages("analyse", "--depth", 3):
            for move in ("h3", "a3"):
                self.enter(page, "w", move)
                expect(page.locator("#answer")).to_contain_text(re.compile(f"^{move} "))
            expect(page).to_have_url(re.compile("&why=a2a3$"))
            page.keyboard.press("t")
            page.reload()
            expect(page.locator("#answer")).to_contain_text(re.compile("^a3 "))
            expect(page.locator("html")).to_have_attribute("data-theme", "dark")
            linked = page.context.new_page()
            linked.goto(page.url)
            expect(linked.locator("#answer")).to_contain_text(re.compile("^a3 "))
            page.go_back()
            expect(page.locator("#answer")).to_contain_text(re.compile("^h3 "))

    def test_on_a_phone_the_board_stays_in_sight(self) -> None:
        for page in self.both_pages("analyse", "--depth", 3):
            page.set_viewport_size(PHONE)
            page.locator("#options button").last.click()
            expect(page.locator("#answer p").first).to_be_in_viewport()
            expect(page.locator("#board")).to_be_in_viewport(ratio=1)
            page.locator(".row", has_text="Depth 2").click()
            expect(page.locator("#facts")).to_contain_text("2 more")
            expect(page.locator("#board")).to_be_in_viewport(ratio=1)


class Games(Browsing):
    def replayed(self) -> list[Page]:
        (self.folder / "games.pgn").write_text(GAMES)
        return self.both_pages("replay", "games.pgn")

    def expect_move(self, page: Page, move: str, reason: str) -> None:
        expect(page.locator("#sheet [aria-current=true]")).to_contain_text(move)
        expect(page.locator("main")).to_contain_text(reason, use_inner_text=True)

    def heights(self, page: Page) -> list[float]:
        points = page.locator("#graph .point").all()
        return [-float(point.get_attribute("d").split()[1].removesuffix("h0")) for point in points]

    def test_the_games_are_listed_with_both_sides_moves_and_the_differences(self) -> None:
        for page in self.replayed():
            expect(page.locator("#games .names")).to_have_text([f"1. {HOSTILE} – Bob", "2. Cy – Di"])
            expect(page.locator("#occasion")).to_have_text(HOSTILE)
            expect(page.locator("#sheet button")).to_contain_text("e4 e5 Ba6 bxa6 Qg4 Qg5 Qxg5".split())
            expect(page.locator("#sheet .differs")).to_contain_text(["Ba6", "Qg4"])
            expect(page.locator("#sheet .differs")).to_have_count(2)
            self.expect_move(page, "Ba6", "Ba6 loses a bishop")
            page.locator("#games button").last.click()
            self.expect_move(page, "Qg5", "Qg5 loses a queen")

    def test_keys_and_buttons_go_to_the_next_move_and_difference(self) -> None:
        for page in self.replayed():
            for key, move, reason in (
                ("m", "bxa6", "Bob played 2... bxa6"),
                ("d", "Qg4", "In the game, 3. Qg4 was played"),
                ("d", "Qg5", "Qg5 loses a queen"),
                ("G", "Ba6", "Ba6 loses a bishop"),
                ("M", "e5", "Bob played 1... e5"),
            ):
                page.keyboard.press(key)
                self.expect_move(page, move, reason)
            expect(page).to_have_url(re.compile("#game=1&ply=1$"))
            page.reload()
            self.expect_move(page, "e5", "Bob played 1... e5")
            page.locator("#previous-move").click()
            self.expect_move(page, "e4", "chose 1. e4")
            expect(page.locator("#previous-difference")).to_be_disabled()
            page.locator("#next-difference").click()
            self.expect_move(page, "Ba6", "Ba6 loses a bishop")
            page.locator("#sheet button").last.click()
            self.expect_move(page, "Qxg5", "chose 4. Qxg5")
            page.keyboard.press("ArrowUp")
            self.expect_move(page, "Qg4", "In the game, 3. Qg4 was played")
            expect(page.locator("#sheet [aria-current=true]")).to_be_focused()

    def test_the_graph_follows_the_material_and_a_click_goes_to_the_move(self) -> None:
        for page in self.replayed():
            expect(page.locator("#graph .point")).to_have_count(4)
            heights = self.heights(page)
            # White is level, then a bishop down, and then a queen for a bishop up.
            self.assertLess(heights[2], heights[0])
            self.assertLess(heights[0], heights[3])
            width = page.locator("#graph").bounding_box()["width"]
            page.locator("#graph").click(position={"x": width - 3, "y": 50})
            self.expect_move(page, "Qxg5", "chose 4. Qxg5")
            page.go_back()
            self.expect_move(page, "Ba6", "Ba6 loses a bishop")

    def test_a_bound_makes_no_dip_in_the_graph(self) -> None:
        # 5. d4 wins a man back, but the search proves only a bound below that.
        moves = "1. e4 e5 2. Nf3 Nc6 3. Nc3 Bc5 4. Nxe5 Nxe5 5. d4 *"
        (self.folder / "game.pgn").write_text(f'[WhiteDepth "5"]\n\n{moves}\n')
        self.text("replay", "game.pgn", "--scheme", "m-20", "--trace", "trace.cbt")
        page = self.browse(self.serve("trace", "serve", "trace.cbt"))
        page.locator("#sheet button").last.click()
        expect(page.locator(".row.search .value")).to_contain_text("≥ (-")
        *_, before, after = self.heights(page)
        self.assertEqual(after, before)

    def test_a_game_fits_a_phone(self) -> None:
        for page in self.replayed():
            page.set_viewport_size(PHONE)
            page.locator("#next-difference").click()
            self.expect_move(page, "Qg4", "In the game, 3. Qg4 was played")
            for part in ("#board", "#next-difference", "#sheet [aria-current=true]"):
                expect(page.locator(part)).to_be_in_viewport(ratio=1)
            expect(page.locator("#gist")).to_be_in_viewport()
            self.assertEqual(page.evaluate("document.documentElement.scrollWidth"), PHONE["width"])

    def test_a_replay_is_shown_before_its_searches_end(self) -> None:
        # Black's one search would take years.
        (self.folder / "game.pgn").write_text('[WhiteDepth "1"]\n[BlackDepth "30"]\n\n1. e4 e5 2. Nf3 *\n')
        page = self.browse(self.serve("replay", "game.pgn", "--view"))
        expect(page.locator("#sheet button")).to_have_text(["e4", "e5", "Nf3"])
        expect(page.locator("#sheet .searched")).to_have_text(["e4"])

    def test_the_game_in_play_is_followed(self) -> None:
        page = self.browse(self.serve("play", "--scheme", "absolute", "--depth", 1))
        for move in ("e4", "Ba6"):
            expect(page.locator("#status")).to_contain_text("Your move")
            page.locator("#entry").fill(move)
            page.keyboard.press("Enter")
            expect(page.locator("#moves")).to_contain_text(move)
        expect(page.locator("#moves")).to_contain_text("xa6")
        page.goto(f"{page.url}tree/#search=2")
        expect(page.locator("#sheet button")).to_contain_text(["e4", "", "Ba6", "xa6"])
        self.expect_move(page, "xa6", "chose 2... ")

    def test_traces_of_the_older_formats_still_show(self) -> None:
        for name in ("format-1.cbt", "format-2.cbt"):
            page = self.browse(self.serve("trace", "serve", ROOT / "tests/data/seeds/trace" / name))
            expect(page.locator("#gist")).to_contain_text("chose")
            expect(page.locator("#facts")).to_contain_text("to move")
