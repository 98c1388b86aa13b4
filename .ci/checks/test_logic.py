"""Circuits against Berkeley ABC, and the solver against known answers."""

import sys

from support import ENGINE, ROOT, SHARED, Check, needs_shared

RETI = "7K/8/k1P5/7p/8/8/8/8 w - - 0 1"


class Circuits(Check):
    def export(self, position, form, format, name):
        (self.folder / name).write_text(self.text("function", position, "--form", form, "--format", format))

    def equivalent(self, first, second):
        return "Networks are equivalent" in self.execute("berkeley-abc", "-c", f"cec {first} {second}").stdout

    def test_abc_proves_each_circuit_equal_to_its_pla(self):
        positions = [entry["fen"] for entry in self.json("encode", "--pgn", ROOT / "data/itep-games.pgn")[::40]]
        for position in [RETI, "0^64", *positions]:
            for table, forms in [("pdnf", ["dnf", "formula", "circuit"]), ("dnf", ["circuit"]), ("set", ["set-circuit"])]:
                self.export(position, table, "pla", "table.pla")
                for form in forms:
                    for format, name in [("blif", "circuit.blif"), ("verilog", "circuit.v")]:
                        self.export(position, form, format, name)
                        self.assertTrue(self.equivalent("table.pla", name), (position, form, format))

    def test_abc_tells_two_positions_apart(self):
        self.export(RETI, "dnf", "pla", "table.pla")
        self.export(RETI.replace(" w ", " b "), "circuit", "blif", "circuit.blif")
        self.assertFalse(self.equivalent("table.pla", "circuit.blif"))


class Solver(Check):
    def test_retis_study_is_drawn_by_one_move(self):
        answer = self.json("solve", "--position", RETI, "--time", 500)
        self.assertEqual((answer["result"], answer["moves"]), ("draw", ["h8g7"]))

    def test_saavedras_study_is_won_by_a_rook(self):
        answer = self.json("solve", "--position", "8/8/1KP5/3r4/8/8/8/k7 w - -", "--time", 500, "--model", "model")
        self.assertEqual((answer["result"], answer["moves"]), ("white", ["c6c7"]))
        self.assertIn("c7c8r", answer["sharpest_line"])
        self.assertTrue(self.json("check-model", "model")["ok"])

    @needs_shared
    def test_three_men_agree_with_syzygy(self):
        self.execute(sys.executable, ROOT / "tools/check_solver.py", ENGINE, "syzygy", SHARED / "data/syzygy", 1000, 3)
