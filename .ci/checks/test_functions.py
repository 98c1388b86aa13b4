"""The measures against SymPy and dd, and functions that come back from Berkeley ABC."""

import dd.autoref
import sympy
from sympy.discrete.transforms import fwht
from sympy.logic.boolalg import anf_coeffs

from support import ROOT, Check

NAMES = [f"x{number}" for number in range(1, 9)]


def diagram_measures(table):
    """The essential variables, the sensitivity and the decision nodes, by dd."""
    bdd = dd.autoref.BDD()
    bdd.declare(*NAMES)
    function = bdd.false
    for one in (one for one, value in enumerate(table) if value):
        function |= bdd.cube({name: bit == "1" for name, bit in zip(NAMES, f"{one:08b}", strict=True)})
    changes = [bdd.let({name: False}, function).equiv(~bdd.let({name: True}, function)) for name in NAMES]
    # dd shares a node between a function and its negation, so the two are counted apart here.
    nodes, waiting = set(), [function]
    while waiting:
        node = waiting.pop()
        if node.var is not None and node not in nodes:
            nodes.add(node)
            waiting += [bdd.let({node.var: value}, node) for value in (False, True)]
    return {
        "essential_variables": sorted(int(name[1:]) for name in function.support),
        "essential": len(function.support),
        "weight": function.count(8),
        "sensitivity": sum(change.count(8) for change in changes) / 256,
        "bdd_nodes": len(nodes),
    }


class Functions(Check):
    def positions(self, step):
        games = self.json("encode", "--pgn", ROOT / "data/itep-games.pgn")
        # The last two have no essential variable, and none that names the square.
        return [entry["chessbyte"] for entry in games[::step]] + ["0^64", "6^64"]

    def test_sympy_and_dd_give_the_same_measures(self):
        for position in self.positions(20):
            table = [int(digit) for digit in self.text("function", position, "--form", "table").strip()]
            terms = [f"{term:08b}" for term, present in enumerate(anf_coeffs(table)) if present]
            spectrum = fwht([sympy.Integer(1 - 2 * value) for value in table])
            expected = diagram_measures(table) | {
                "degree": max((term.count("1") for term in terms), default=0),
                "anf_terms": len(terms),
                "nonlinearity": 128 - max(map(abs, spectrum)) // 2,
            }
            measures = self.json("function", position, "--form", "measures")
            self.assertEqual({name: measures[name] for name in expected}, expected, position)
            products = [" & ".join(NAMES[at] for at, bit in enumerate(term) if bit == "1") or "1" for term in terms]
            printed = self.text("function", position, "--form", "anf").strip()
            self.assertCountEqual(printed.split(" ^ "), products or ["0"], position)

    def test_what_abc_writes_decodes_to_the_position(self):
        scripts = [
            ("blif", "strash; dc2; write_blif"),
            ("blif", "strash; if -K 4; write_blif"),
            ("pla", "collapse; write_pla"),
            ("formula", "strash; write_eqn"),
            ("verilog", "strash; write_verilog"),
        ]
        for position in self.positions(80):
            (self.folder / "in.pla").write_text(self.text("function", position, "--form", "pdnf", "--format", "pla"))
            for form, script in scripts:
                name = {"formula": "out.eqn", "verilog": "out.v"}.get(form, f"out.{form}")
                (self.folder / name).unlink(missing_ok=True)
                self.execute("berkeley-abc", "-c", f"read_pla in.pla; {script} {name}")
                self.assertEqual(self.text("decode", "--form", form, name), self.text("decode", position), script)
