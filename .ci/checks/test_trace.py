"""A trace in DuckDB, and its page in a real browser."""

import shutil

import duckdb
from playwright.sync_api import expect, sync_playwright
from support import Check

# A name that would run, were it ever taken for markup.
TRACE = "<img src=x onerror=alert(1)> & <script>.cbt"
AFTER_E4 = "D542145D6666D6660000D000000060000000000000000000CCCCCCCCDBA87ABD"


class Trace(Check):
    def test_duckdb_queries_the_exports(self):
        nodes = self.json("analyse", "--nodes", 120_000, "--trace", "trace")["nodes"]
        for name in ("nodes.parquet", "nodes.csv", "nodes.jsonl"):
            self.text("trace", "export", "trace", "--output", name)
            table = f"'{self.folder / name}'"
            self.assertEqual(duckdb.sql(f"select count(*), max(id) + 1 from {table}").fetchall(), [(nodes, nodes)])
            orphans = f"from {table} c left join {table} p on c.parent = p.id where c.ply > 0 and c.ply is distinct from p.ply + 1"
            self.assertEqual(duckdb.sql(f"select count(*) {orphans}").fetchall(), [(0,)])
            first = duckdb.sql(f"select distinct chessbyte from {table} where ply = 1 and move = 'e2e4'")
            self.assertEqual(first.fetchall(), [(AFTER_E4,)])

    def open_page(self, *analyse):
        self.text("analyse", *analyse, "--trace", TRACE)
        self.text("trace", "view", TRACE, "--output", "page.html")
        browser = self.enterContext(sync_playwright()).chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_context(offline=True, color_scheme="light").new_page()
        faults = []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: faults.append(dialog.message))
        page.on("request", lambda request: request.url.startswith("file:") or faults.append(request.url))
        self.addCleanup(lambda: self.assertEqual(faults, []))
        page.goto((self.folder / "page.html").as_uri())
        return page

    def find(self, page, query):
        page.keyboard.press("/")
        page.keyboard.type(query)
        page.keyboard.press("Enter")

    def test_the_page_is_driven_by_the_keyboard(self):
        page = self.open_page("--depth", 4)
        expect(page.locator("#name")).to_have_text(TRACE)
        expect(page.locator("#line")).to_have_text("e4")
        expect(page.locator("#chessbyte")).to_have_text(AFTER_E4)
        # 1. e4 turns 6 into D on e2, and writes D on e3 and 6 on e4.
        expect(page.locator("#map .gained")).to_have_count(7)
        expect(page.locator("#cube .lost")).to_have_count(1)
        page.keyboard.press("b")
        expect(page.locator(".row.pv[aria-selected=true]")).to_have_attribute("aria-level", "4")
        page.keyboard.press("ArrowLeft")
        expect(page.locator("#line")).to_have_text("e4")

        self.find(page, "1. d4")
        expect(page.locator("#line")).to_have_text("d4")
        self.find(page, "D542145D6^4 D6^3 0^4 D0^7 60^19 C^8 DBA87ABD")
        expect(page.locator("#line")).to_have_text("e4")
        self.find(page, "Qh9")
        expect(page.locator("#found")).to_have_text("not found")

        page.keyboard.press("Escape")
        page.keyboard.press("t")
        expect(page.locator("body")).to_have_css("background-color", "rgb(20, 23, 28)")

    def test_a_large_page_draws_only_what_is_in_view(self):
        page = self.open_page("--nodes", 220_000, "--scheme", "active-3")
        expect(page.locator("#summary")).to_contain_text("220,000 nodes")
        self.find(page, "#219999")
        expect(page.locator("#facts")).to_contain_text("#219999")
        self.assertLess(page.locator(".row").count(), 60)
