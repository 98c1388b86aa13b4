"""`chessbyte play` in a real browser, with python-chess as the arbiter."""

import http.server
import re
import shutil
import subprocess
import threading
import urllib.parse

import chess
import chess.pgn
from playwright.sync_api import expect, sync_playwright

from support import ENGINE, ROOT, Check

PHONE = {"viewport": {"width": 375, "height": 700}, "has_touch": True}
# A search that ends only when it is stopped.
ENDLESS = ("--scheme", "absolute", "--depth", 20)
REFUSE_STORAGE = """for (const name of ["localStorage", "sessionStorage"])
    Object.defineProperty(window, name, { get() { throw new DOMException("", "SecurityError"); } });"""

expect.set_options(timeout=30_000)


class Blank(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.send_header("Content-Type", "text/html")
        self.end_headers()

    def log_message(self, *_):
        pass


class Game(Check):
    @classmethod
    def setUpClass(cls):
        chromium = cls.enterClassContext(sync_playwright()).chromium
        cls.browser = chromium.launch(executable_path=shutil.which("chromium"))

    def serve(self, *arguments):
        command = [ENGINE, "play", *map(str, arguments)]
        self.server = self.enterContext(subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE, text=True))
        self.addCleanup(self.server.kill)
        self.address = next(word for word in self.server.stdout.readline().split() if word.startswith("http://"))

    def stop_server(self):
        self.server.kill()
        self.server.wait()

    def serve_again(self, *arguments):
        self.stop_server()
        self.serve("--port", urllib.parse.urlsplit(self.address).port, *arguments)

    def start(self, *arguments, **context):
        self.serve(*arguments)
        self.context = self.enterContext(self.browser.new_context(**context))
        faults = []
        self.context.on("weberror", lambda fault: faults.append(fault.error))
        self.addCleanup(lambda: self.assertEqual(faults, []))
        return self.open_tab()

    def open_tab(self):
        page = self.context.new_page()
        page.goto(self.address)
        expect(page.locator("#status")).to_contain_text("Your move")
        return page

    def enter(self, page, text):
        page.locator("#entry").fill(text)
        page.keyboard.press("Enter")

    def expect_plies(self, page, count):
        expect(page.locator("#moves li > *")).to_have_count(count)

    def play(self, page, *moves):
        """Types each move, and waits for the reply."""
        for move in moves:
            plies = page.locator("#moves li > *").count()
            self.enter(page, move)
            self.expect_plies(page, plies + 2)

    def set_thinking(self, page):
        with page.expect_request("**/reply/**"):
            self.enter(page, "e4")

    def drag(self, page, start, end):
        """`end` is a square or a point."""
        page.mouse.move(*self.centre(page, start))
        page.mouse.down()
        page.mouse.move(*(self.centre(page, end) if isinstance(end, str) else end))
        page.mouse.up()

    def tap(self, page, *squares):
        for square in squares:
            page.touchscreen.tap(*self.centre(page, square))

    def centre(self, page, square):
        box = page.locator(f"#board [title={square}]").bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def saved_game(self, page):
        with page.expect_download() as download:
            page.locator("#save").click()
        with open(download.value.path(), encoding="utf-8") as file:
            game = chess.pgn.read_game(file)
        self.assertEqual(game.errors, [])
        return game

    def test_a_whole_game_by_dragging(self):
        page, board = self.start("--scheme", "m-20", "--depth", 3), chess.Board()
        plies = page.locator("#moves li > *")
        # The king walks out, which loses quickly.
        while not board.is_game_over():
            move = max(board.legal_moves, key=lambda it: (it.from_square == board.king(True), it.to_square))
            self.drag(page, move.uci()[:2], move.uci()[2:4])
            board.push(move)
            expect(plies).to_have_count(board.ply() + 1, timeout=60_000)
            board.push_san(plies.last.text_content())
        expect(page.locator("#status")).to_have_text("Black mates")
        game = self.saved_game(page)
        self.assertEqual((list(game.mainline_moves()), game.headers["Result"]), (board.move_stack, "0-1"))

        with page.expect_popup() as popup:
            page.locator("#moves a").first.click()
        expect(popup.value.locator("#gist")).to_contain_text(f"chose 1... {plies.nth(1).text_content()}")

    def test_touch_promotion_and_taking_back_at_a_phones_width(self):
        page = self.start("--position", "7k/4P3/8/8/8/7p/8/K7 w - - 0 1", "--depth", 2, **PHONE)
        self.tap(page, "e7", "e8")
        page.locator("#promotion [value=r]").tap()
        expect(page.locator("#moves li > *")).to_have_count(2)
        expect(page.locator("#moves li > *").first).to_have_text("e8=R+")
        page.reload()
        expect(page.locator("#moves li > *")).to_have_count(2)
        page.locator("#undo").tap()
        expect(page.locator("#moves li")).to_have_count(0)

    def test_a_refused_move_stays_in_the_box_and_its_error_fits_a_phone(self):
        page = self.start(**PHONE)
        for text, error in (("Ka3", "`Ka3` is not legal here"), ("w" * 90, f"`{'w' * 90}` is not a move")):
            self.enter(page, text)
            expect(page.locator("#fault")).to_have_text(error)
            expect(page.locator("#entry")).to_have_value(text)
            expect(page.locator("#status")).to_have_text("Your move")
            self.assertEqual(page.evaluate("document.documentElement.scrollWidth"), 375)
        self.play(page, "e4")
        expect(page.locator("#fault")).to_be_hidden()
        expect(page.locator("#entry")).to_have_value("")

    def test_only_what_the_server_reads_as_one_move_is_played(self):
        page = self.start("--depth", 1)
        self.play(page, "1. e4", "♘c3")
        for text, error in (("3", "`3` is not a move"), ("!", "`!` is not a move"), ("a3,a6", "one move")):
            self.enter(page, text)
            expect(page.locator("#fault")).to_contain_text(error)
        self.play(page, "a3")
        expect(page.locator("#moves li > :first-child")).to_have_text(["e4", "Nc3", "a3"])
        links = [link.get_attribute("href") for link in page.locator("#moves li > :last-child").all()]
        self.assertEqual([link.split("#")[1] for link in links], ["search=1", "search=2", "search=3"])
        for plies in (4, 2, 0):
            page.locator("#undo").click()
            self.expect_plies(page, plies)

    def test_a_man_can_be_dragged_after_any_slip(self):
        page = self.start("--depth", 1)
        # A tap, a drop on a square out of reach, on a man of its own side, and off the board.
        for slip in ("e2", "e5", "d2", (2, 2)):
            self.drag(page, "e2", slip)
            self.drag(page, "e2", "e4")
            self.expect_plies(page, 2)
            page.locator("#undo").click()
            self.expect_plies(page, 0)
        self.drag(page, "e2", "e2")
        expect(page.locator("#board .picked")).to_have_count(1)
        self.drag(page, "e2", "e2")
        expect(page.locator("#board .picked")).to_have_count(0)

    def test_the_king_castles_when_it_is_put_on_its_rook(self):
        page = self.start("--position", "4k3/pppppppp/8/8/8/8/8/R3K2R w KQ - 0 1", "--depth", 1, has_touch=True)

        def expect_and_take_back(move):
            self.expect_plies(page, 2)
            expect(page.locator("#moves li > *").first).to_have_text(move)
            page.locator("#undo").click()
            self.expect_plies(page, 0)

        self.drag(page, "e1", "h1")
        expect_and_take_back("O-O")
        self.tap(page, "e1", "a1")
        expect_and_take_back("O-O-O")
        self.tap(page, "e1")
        self.drag(page, "h1", "f1")
        expect_and_take_back("Rf1")

    def test_the_promotion_box_has_names_the_focus_and_the_movers_colour(self):
        for side, colour, position, squares in (
            ("white", "rgb(255, 255, 255)", "7k/4P3/8/8/8/7p/8/K7 w - - 0 1", ("e7", "e8")),
            ("black", "rgb(27, 27, 27)", "k7/8/7P/8/8/8/4p3/7K b - - 0 1", ("e2", "e1")),
        ):
            for theme in ("light", "dark"):
                page = self.start("--position", position, "--side", side, "--depth", 1, color_scheme=theme, **PHONE)
                box = page.get_by_role("dialog", name="Promote to")
                self.tap(page, *squares)
                expect(box.get_by_role("button", name="Queen", exact=True)).to_be_focused()
                expect(box.locator("span").first).to_have_css("color", colour)
                page.keyboard.press("Escape")
                expect(box).to_be_hidden()
                self.drag(page, *squares)
                page.keyboard.press("Tab")
                page.keyboard.press("Enter")
                expect(page.locator("#moves")).to_contain_text(f"{squares[1]}=R+")

    def test_a_request_that_fails_is_tried_again(self):
        page = self.start("--depth", 1)
        for question in ("typed", "state", "reply"):
            page.route(f"**/{question}/**", lambda route: route.abort(), times=1)
        self.enter(page, "e4")
        expect(page.locator("#offline")).to_be_visible()
        self.expect_plies(page, 2)
        expect(page.locator("#offline")).to_be_hidden()

    def test_a_game_outlives_its_server_but_the_links_to_its_trees_do_not(self):
        page = self.start("--depth", 1)
        self.play(page, "e4", "a3")
        self.stop_server()
        page.locator("#undo").click()
        expect(page.locator("#offline")).to_be_visible()
        self.assertEqual(self.saved_game(page).end().ply(), 4)

        self.serve_again("--depth", 1)
        self.expect_plies(page, 2)
        self.play(page, "h3")
        page.reload()
        self.expect_plies(page, 4)
        with page.expect_popup() as popup:
            page.locator("#moves a").first.click()
        expect(popup.value.locator("body")).to_contain_text("This tree is gone")

        self.serve_again("--moves", "d4 d5")
        self.enter(page, "a3")
        expect(page.locator("#fault")).to_contain_text("started again with another position")
        self.assertEqual(self.saved_game(page).end().ply(), 4)

    def test_a_tab_neither_stops_nor_waits_for_the_search_of_another(self):
        first = self.start(*ENDLESS)
        self.set_thinking(first)
        second = self.open_tab()
        self.set_thinking(second)
        second.locator("#hurry").click()
        self.expect_plies(second, 2)
        expect(second.locator("#thought")).to_contain_text("another tab's search was being recorded")
        second.locator("#undo").click()
        self.expect_plies(second, 0)
        self.expect_plies(first, 1)
        first.locator("#hurry").click()
        expect(first.locator("#thought a")).to_have_text("See why")

    def test_a_search_ends_when_nobody_waits_for_it(self):
        watcher = self.start(*ENDLESS)
        watcher.locator("#depth").select_option("1")
        for leave in (lambda tab: tab.close(), lambda tab: tab.goto("about:blank"), lambda tab: tab.click("#undo")):
            tab = self.open_tab()
            self.set_thinking(tab)
            leave(tab)
            # Only one search is recorded at a time, so a tree shows that the other has ended.
            self.play(watcher, "e4")
            expect(watcher.locator("#thought a")).to_have_text("See why")
            watcher.locator("#undo").click()
            self.expect_plies(watcher, 0)

    def test_each_depth_has_the_rating_that_the_docs_give(self):
        def documented(scheme, depth):
            table = (ROOT / "docs/strength.md").read_text(encoding="utf-8").split("## ")[1]
            rows = [[cell.strip(" `") for cell in line.split("|")] for line in table.splitlines() if "|" in line]
            cells = {row[1]: row[rows[0].index(scheme)] for row in rows}
            return int(cells[str(depth)].split()[0])

        page = self.start("--scheme", "m-20")
        for scheme in ("m-20", "absolute", "active-1", "active-2", "active-3", "extended"):
            page.locator("#scheme").select_option(scheme)
            labels = page.locator("#depth option").all_text_contents()
            rated = [found for label in labels if (found := re.fullmatch(r"(\d+) \(about (\d+)\)", label))]
            self.assertGreaterEqual(len(rated), 5)
            for found in rated:
                self.assertAlmostEqual(int(found[2]), documented(scheme, found[1]), delta=30, msg=scheme)
            self.assertEqual(labels[-1], f"20 (over {rated[-1][2]})")
            expect(page.locator("#depth")).to_have_value("3")

    def test_other_settings_have_no_ratings(self):
        page = self.start("--forced", "broad")
        expect(page.locator("#depth option").first).to_have_text("1")
        expect(page.locator("#ratings")).to_be_hidden()

    def test_a_new_depth_holds_at_once_and_is_saved_with_each_move(self):
        page = self.start("--depth", 2)
        self.play(page, "a3")
        page.locator("#depth").select_option("20")
        with page.expect_request("**/reply/**"):
            self.enter(page, "h3")
        expect(page.locator("#status")).to_contain_text("thinking at depth 20")
        page.locator("#depth").select_option("1")
        expect(page.locator("#thought")).to_contain_text("to depth 1.")
        page.locator("#depth").select_option("2")
        self.play(page, "Ra2")
        game = self.saved_game(page)
        self.assertEqual((game.headers["BlackDepth"], game.headers["BlackSettings"]), ("2", "scheme=absolute,depth=2"))
        self.assertEqual([node.comments for node in game.mainline()], [[], [], [], ["[%depth 1]"], [], []])
        (self.folder / "saved.pgn").write_text(str(game))
        searches = self.json("replay", "saved.pgn")["searches"]
        self.assertEqual([search["played"] == search["best"] for search in searches], [True] * 3)

    def test_a_new_game_is_asked_about_and_can_be_undone(self):
        page = self.start("--depth", 1)
        self.play(page, "e4")
        page.locator("#scheme").select_option("m-20")
        expect(page.locator("#next-game")).to_be_visible()
        page.once("dialog", lambda question: question.dismiss())
        page.locator("#again").click()
        self.play(page, "a3")
        page.once("dialog", lambda question: question.accept())
        page.locator("#again").click()
        self.expect_plies(page, 0)
        expect(page.locator("#next-game")).to_be_hidden()
        page.locator("#again").click()
        page.reload()
        page.locator("#back").click()
        self.expect_plies(page, 4)
        expect(page.locator("#scheme")).to_have_value("absolute")

    def test_small_numbers_are_worded_well(self):
        page = self.start("--scheme", "m-20", "--depth", 1)
        fields = {}

        def change_reply(route):
            route.fulfill(json=route.fetch().json() | fields)

        page.route("**/reply/**", change_reply)
        for changes, words in (
            ({"m20_seconds": 1.2, "nodes": 1}, r"1 position to depth 1\..* about 1 second\."),
            ({"m20_seconds": 0.2, "nodes": 9, "depth": 0}, r"^(?!.*depth).*less than a second\."),
        ):
            fields.update(changes)
            self.play(page, "e4")
            expect(page.locator("#thought")).to_have_text(re.compile(words))
            page.locator("#undo").click()
            self.expect_plies(page, 0)

    def test_the_page_says_why_a_won_position_is_repeated(self):
        position = "k7/p7/P7/P7/P7/7p/7P/6K1 b - - 0 1"
        page = self.start("--scheme", "m-20", "--side", "black", "--position", position, "--moves", "Kb8 Kh1")
        self.play(page, "Ka8")
        expect(page.locator("#thought")).to_contain_text("the original knew no repetition")

    def test_the_page_says_when_a_method_for_the_bare_king_takes_over(self):
        page = self.start("--side", "black", "--position", "8/8/8/4k3/8/8/8/R3K3 b - - 0 1")
        self.enter(page, "Kd5")
        expect(page.locator("#thought")).to_contain_text("Tables of the ending have taken over")

    def test_a_reload_keeps_the_theme_on_both_pages(self):
        page = self.start(color_scheme="light")
        page.locator("#theme").click()
        for address in (self.address, f"{self.address}tree/"):
            page.goto(address)
            expect(page.locator("html")).to_have_css("color-scheme", "dark")

    def test_the_game_and_a_saved_page_work_where_storage_is_refused(self):
        page = self.start("--depth", 1, color_scheme="light")
        page.add_init_script(REFUSE_STORAGE)
        page.reload()
        expect(page.locator("#status")).to_have_text("Your move")
        self.play(page, "e4")
        self.text("analyse", "--depth", 1, "--trace", "start.cbt")
        self.text("trace", "view", "start.cbt", "--output", "start.html")
        page.goto((self.folder / "start.html").as_uri())
        page.locator("#theme").click()
        expect(page.locator("html")).to_have_css("color-scheme", "dark")

    def test_a_new_game_has_the_chosen_terms_and_a_long_search_can_be_ended(self):
        page = self.start()
        for field, value in (("scheme", "absolute"), ("depth", "20"), ("colour", "black")):
            page.locator(f"#{field}").select_option(value)
        page.locator("#again").click()
        expect(page.locator("#status")).to_contain_text("thinking")
        expect(page.locator("#board div").first).to_have_attribute("title", "h1")
        self.enter(page, "e5")
        expect(page.locator("#fault")).to_have_text("It is not your move yet")
        page.locator("#hurry").click()
        expect(page.locator("#status")).to_have_text("Your move")
        expect(page.locator("#fault")).to_be_hidden()
        reached = re.search(r"to depth (\d+)", page.locator("#thought").text_content())
        game = self.saved_game(page)
        self.assertEqual(game.headers["WhiteDepth"], "20")
        self.assertEqual(game.next().comments, [f"[%depth {reached[1] if reached else 0}]"])

    def test_another_sites_page_starts_no_search(self):
        page = self.start()
        fingerprint = page.evaluate("JSON.parse(document.getElementById('data').textContent).fingerprint")
        other = self.enterContext(http.server.ThreadingHTTPServer(("127.0.0.1", 0), Blank))
        threading.Thread(target=other.serve_forever, daemon=True).start()
        self.addCleanup(other.shutdown)
        page.goto(f"http://127.0.0.1:{other.server_port}/")
        ways = [{"mode": "no-cors"}, {"method": "POST", "mode": "no-cors"}]
        for way in [*ways, {"method": "POST", "headers": {"X-Chessbyte": "page"}}]:
            attempt = "([address, way]) => fetch(address, way).then(() => {}, () => {})"
            page.evaluate(attempt, [f"{self.address}reply/1/{fingerprint}/absolute/1/black/", way])
        self.assertEqual(page.request.get(f"{self.address}tree/searches/0").json()["searches"], [])
