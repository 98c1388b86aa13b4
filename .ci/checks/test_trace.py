"""A trace's exports in DuckDB."""

import duckdb
from support import Check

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
