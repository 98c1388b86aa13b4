"""A trace's exports in DuckDB."""

import contextlib
import re
import shlex

import duckdb
from support import ROOT, Check

AFTER_E4 = "D542145D6666D6660000D000000060000000000000000000CCCCCCCCDBA87ABD"


class Trace(Check):
    def test_duckdb_queries_the_exports(self):
        nodes = self.json("analyse", "--nodes", 120_000, "--trace", "trace")["nodes"]
        for name in ("nodes.parquet", "nodes.csv", "nodes.jsonl", "nodes.csv.gz", "nodes.jsonl.gz"):
            self.text("trace", "export", "trace", "--output", name)
            table = f"'{self.folder / name}'"
            self.assertEqual(duckdb.sql(f"select count(*), max(id) + 1 from {table}").fetchall(), [(nodes, nodes)])
            orphans = f"from {table} c left join {table} p on c.parent = p.id where c.ply > 0 and c.ply is distinct from p.ply + 1"
            self.assertEqual(duckdb.sql(f"select count(*) {orphans}").fetchall(), [(0,)])
            first = duckdb.sql(f"select distinct chessbyte from {table} where ply = 1 and move = 'e2e4'")
            self.assertEqual(first.fetchall(), [(AFTER_E4,)])

    def test_the_docs_way_from_a_match_to_an_answer(self):
        section = (ROOT / "docs/trace.md").read_text(encoding="utf-8").split("### From a match to a table")[1]
        commands, query = re.findall(r"```\w+\n(.*?)```", section, re.DOTALL)[:2]
        for command in commands.splitlines():
            self.text(*shlex.split(command)[1:])
        with contextlib.chdir(self.folder):
            answer = duckdb.sql(query).fetchall()
        self.assertEqual(sum(nodes for _, nodes, _ in answer), 5_000)
        # Each capture takes ones out of the function.
        self.assertGreater(answer[0][2], answer[-1][2])

    def test_a_matchs_rows_join_across_its_files(self):
        players = ("--first", "depth=2", "--second", "scheme=active-1,depth=2")
        self.text("match", *players, "--games", 4, "--max-moves", 8, "--pgn", "games.pgn", "--traces", "traces")
        nodes = self.json("trace", "export", "traces", "--with", "context", "--output", "nodes.parquet")["nodes"]
        table = f"'{self.folder / 'nodes.parquet'}'"
        joined = f"{table} c join {table} p on (c.file, c.parent) = (p.file, p.id) and c.ply = p.ply + 1"
        (children,), (roots,) = duckdb.sql(
            f"select count(*) from {joined} union all select count(*) from {table} where ply = 0"
        ).fetchall()
        self.assertEqual(children + roots, nodes)
        summary = f"select count(distinct file), count(distinct scheme), min(game_ply), count(result) from {table}"
        self.assertEqual(duckdb.sql(summary).fetchall(), [(4, 2, 0, nodes)])

    def test_graphviz_draws_an_export(self):
        self.text("analyse", "--depth", 1, "--trace", "trace")
        self.text("trace", "export", "trace", "--form", "formula", "--with", "context,fen", "--output", "tree.dot")
        drawn = self.execute("dot", "-Tsvg", "tree.dot")
        self.assertEqual(drawn.stderr, "")
        self.assertEqual(drawn.stdout.count(", Black to move</text>"), 20)
