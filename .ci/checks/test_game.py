"""`chessbyte play` in a real browser, with python-chess as the arbiter."""

import http.server
import shutil
import subprocess
import threading

import chess
import chess.pgn
from playwright.sync_api import expect, sync_playwright

from support import ENGINE, Check

PHONE = {"viewport": {"width": 375, "height": 700}, "has_touch": True}


class Blank(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.send_header("Content-Type", "text/html")
        self.end_headers()

    def log_message(self, *_):
        pass


class Game(Check):
    def start(self, *arguments, **context):
        command = [ENGINE, "play", *map(str, arguments)]
        server = self.enterContext(subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE, text=True))
        self.addCleanup(server.kill)
        self.address = next(word for word in server.stdout.readline().split() if word.startswith("http://"))
        browser = self.enterContext(sync_playwright()).chromium.launch(executable_path=shutil.which("chromium"))
        page, faults = browser.new_context(**context).new_page(), []
        page.on("pageerror", lambda error: faults.append(error))
        self.addCleanup(lambda: self.assertEqual(faults, []))
        page.goto(self.address)
        expect(page.locator("#status")).to_contain_text("Your move")
        return page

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
            page.mouse.move(*self.centre(page, move.uci()[:2]))
            page.mouse.down()
            page.mouse.move(*self.centre(page, move.uci()[2:4]))
            page.mouse.up()
            board.push(move)
            expect(plies).to_have_count(board.ply() + 1, timeout=60_000)
            board.push_san(plies.last.text_content())
        expect(page.locator("#status")).to_have_text("Black mates")
        game = self.saved_game(page)
        self.assertEqual((list(game.mainline_moves()), game.headers["Result"]), (board.move_stack, "0-1"))

        with page.expect_popup() as popup:
            page.locator("#moves a").first.click()
        expect(popup.value.locator("#gist")).to_contain_text(f"chose 1... {plies.nth(1).text_content()} for Black")

    def test_touch_promotion_and_taking_back_at_a_phones_width(self):
        page = self.start("--position", "7k/4P3/8/8/8/7p/8/K7 w - - 0 1", "--depth", 2, **PHONE)
        for square in ("e7", "e8"):
            page.touchscreen.tap(*self.centre(page, square))
        page.locator("#promotion [value=r]").tap()
        expect(page.locator("#moves li > *")).to_have_count(2)
        expect(page.locator("#moves li > *").first).to_have_text("e8=R+")
        page.reload()
        expect(page.locator("#moves li > *")).to_have_count(2)
        page.locator("#undo").tap()
        expect(page.locator("#moves li")).to_have_count(0)
        page.locator("#entry").fill("Ka3")
        page.keyboard.press("Enter")
        expect(page.locator("#status")).to_contain_text("Ka3")
        self.assertEqual(page.evaluate("document.documentElement.scrollWidth"), 375)

    def test_a_new_game_has_the_chosen_terms_and_a_long_search_can_be_ended(self):
        page = self.start()
        for field, value in (("scheme", "absolute"), ("depth", "20"), ("colour", "black")):
            page.locator(f"#{field}").select_option(value)
        page.locator("#again").click()
        expect(page.locator("#status")).to_contain_text("thinking")
        expect(page.locator("#board div").first).to_have_attribute("title", "h1")
        page.locator("#hurry").click(delay=300)
        expect(page.locator("#status")).to_have_text("Your move")
        self.assertEqual(self.saved_game(page).headers["WhiteDepth"], "20")

    def test_another_sites_page_starts_no_search(self):
        page = self.start()
        other = self.enterContext(http.server.ThreadingHTTPServer(("127.0.0.1", 0), Blank))
        threading.Thread(target=other.serve_forever, daemon=True).start()
        self.addCleanup(other.shutdown)
        page.goto(f"http://127.0.0.1:{other.server_port}/")
        ways = [{"mode": "no-cors"}, {"method": "POST", "mode": "no-cors"}]
        for way in [*ways, {"method": "POST", "headers": {"X-Chessbyte": "page"}}]:
            attempt = "([address, way]) => fetch(address, way).then(() => {}, () => {})"
            page.evaluate(attempt, [f"{self.address}reply/absolute/1/black/", way])
        self.assertEqual(page.request.get(f"{self.address}tree/searches/0").json()["searches"], [])
