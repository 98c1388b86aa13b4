#!/usr/bin/env python3
"""Draw the pictures of docs/one-move.md from the engine's own output. It needs Graphviz."""

import json
import os
import subprocess
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
ENGINE = os.environ.get("CHESSBYTE", str(ROOT / "target/release/chessbyte"))
FEN = "1r1qr1k1/ppp2ppp/3p1nb1/n2Bp1B1/2QPP1P1/2P2N1P/P1P2P2/1R3RK1 w - - 3 17"
POSITION = ["--scheme", "m-20", "--weights", "revival", "--position", FEN]
FONT = "Helvetica, Arial, sans-serif"
INK, MARK, FAINT = "#1b1b1b", "#b93c17", "#6b7380"
SQUARE = 34
SIGNS = dict(zip("pnbrqk", "♟♞♝♜♛♚", strict=True))


@dataclass
class Node:
    """A row of the trace. Its value is from White's side."""

    id: int
    ply: int
    san: str | None
    value: tuple[int, int]
    is_exact: bool
    children: list["Node"]

    def move(self) -> str:
        number = int(FEN.split()[-1]) + (self.ply - 1) // 2
        return f"{number}. {self.san}" if self.ply % 2 else f"{number}… {self.san}"

    def worth(self) -> str:
        return str(self.value).replace("-", "−")


def engine(*arguments: str) -> str:
    return subprocess.check_output([ENGINE, *arguments], encoding="utf-8")


def roots() -> list[Node]:
    with tempfile.TemporaryDirectory() as folder:
        engine("analyse", *POSITION, "--depth", "3", "--hash", "0", "--trace", f"{folder}/move.cbt")
        rows = engine("trace", "export", f"{folder}/move.cbt", "--with", "san,bound")
    below: defaultdict[int | None, list[Node]] = defaultdict(list)
    for row in map(json.loads, rows.splitlines()):
        sign = -1 if row["ply"] % 2 else 1
        # A mate has no parts, and none is drawn.
        value = (sign * (row["material"] or 0), sign * (row["positional"] or 0))
        node = Node(row["id"], row["ply"], row["san"], value, row["bound"] == "exact", below[row["id"]])
        below[row["parent"]].append(node)
    return below[None]


def text(x: float, y: float, words: str, size: int = 14, style: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}" font-size="{size}" {style}>{words}</text>'


def box(x: float, y: float, width: float, height: float, style: str) -> str:
    return f'<rect x="{x:g}" y="{y:g}" width="{width:g}" height="{height:g}" {style}/>'


def save(name: str, width: int, height: int, parts: list[str]) -> None:
    head = f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="{FONT}">'
    lines = [head, box(0, 0, width, height, 'fill="#fff"'), *parts, "</svg>\n"]
    (ROOT / f"docs/one-move-{name}.svg").write_text("\n".join(lines), encoding="utf-8")


def board(left: int, top: int, title: str, shaded: list[str]) -> list[str]:
    ranks = ["".join("." * int(it) if it.isdigit() else it for it in rank) for rank in FEN.split()[0].split("/")]
    parts = [text(left, top - 10, title, 15)]
    for row, rank in enumerate(ranks):
        parts.append(text(left - 13, top + SQUARE * row + 22, str(8 - row), 12, f'fill="{FAINT}"'))
        parts.append(text(left + SQUARE * row + 14, top + SQUARE * 8 + 15, "abcdefgh"[row], 12, f'fill="{FAINT}"'))
        for file, man in enumerate(rank):
            x, y = left + SQUARE * file, top + SQUARE * row
            fills = ["#8fc1e8", "#6ea6d4"] if f"{'abcdefgh'[file]}{8 - row}" in shaded else ["#f1e6d2", "#c9b08c"]
            parts.append(box(x, y, SQUARE, SQUARE, f'fill="{fills[(row + file) % 2]}"'))
            if man != ".":
                fill = "#fff" if man.isupper() else INK
                style = f'text-anchor="middle" fill="{fill}" stroke="{INK}" stroke-width=".8"'
                # The selector keeps the pawn from being drawn as an emoji.
                parts.append(text(x + SQUARE / 2, y + 28, SIGNS[man.lower()] + "\ufe0e", 30, style))
    return parts


def draw_masks(evaluation: dict[str, Any]) -> None:
    masks = {mask["name"]: mask["squares"] for mask in evaluation["masks"]}
    knight, white = masks["Black knight a5"], masks["White men"]
    boards = [
        ("The mask of the knight on a5", knight),
        ("AND the mask of White's men", white),
        ("gives the knight's captures", [square for square in knight if square in white]),
    ]
    parts = [part for place, it in enumerate(boards) for part in board(24 + 306 * place, 32, *it)]
    save("masks", 920, 330, parts)


def draw_value(evaluation: dict[str, Any]) -> None:
    indices = [it for it in evaluation["indices"][1:] if it["white"] or it["black"]]
    zero, scale, parts = 290, 8, []
    for place, (side, fill) in enumerate([("White", "#f1e6d2"), ("Black", "#4a5361")]):
        total = sum(index[side.lower()] for index in indices)
        parts += [box(zero + 150 * place, 12, 14, 14, f'fill="{fill}" stroke="{INK}"')]
        parts += [text(zero + 150 * place + 20, 24, f"{side}, {total} in all")]
        for row, index in enumerate(indices):
            y, points = 44 + 34 * row + 13 * place, index[side.lower()]
            if place == 0:
                parts.append(text(200, y + 17, index["name"], 14, 'text-anchor="end"'))
            if points:
                style = f'fill="{fill}" stroke="{INK}" stroke-width=".6"'
                parts.append(box(zero + scale * min(points, 0), y, scale * abs(points), 12, style))
                parts.append(text(zero + scale * max(points, 0) + 5, y + 11, str(points).replace("-", "−"), 12))
    save("value", 650, 50 + 34 * len(indices), [*parts, box(zero, 40, 1, 34 * len(indices), f'fill="{INK}"')])


def draw_graph(name: str, lines: list[str]) -> None:
    style = 'node [shape=box, style="rounded,filled", fillcolor=white, fontname=Helvetica, fontsize=12]'
    head = f'digraph "{name}" {{ rankdir=LR; nodesep=.14; ranksep=.3; edge [arrowsize=.6]; {style}'
    drawn = subprocess.check_output(["dot", "-Tsvg"], input="\n".join([head, *lines, "}"]), encoding="utf-8")
    (ROOT / f"docs/one-move-{name}.svg").write_text(drawn[drawn.index("<svg") :], encoding="utf-8")


def vertex(node: Node, label: str, is_chosen: bool = False) -> str:
    colours = 'fillcolor="#f1e6d2"' if node.ply % 2 else 'fillcolor="#4a5361", fontcolor=white'
    return f'{node.id} [label="{label}", {colours}' + (f', color="{MARK}", penwidth=3]' if is_chosen else "]")


def forced_game(node: Node) -> list[str]:
    lines = [vertex(node, node.move())]
    for child in node.children:
        lines += [*forced_game(child), f"{node.id} -> {child.id}"]
    return lines


def full_plies(node: Node, is_chosen: bool) -> list[str]:
    """The moves that were best for a time, or on the last ply the very best, with the others folded into one box."""
    label = f"{node.move()}\\n{node.worth()}" if node.san else "White\\nto move"
    lines = [vertex(node, label, is_chosen) if node.san else f'{node.id} [label="{label}"]']
    if node.ply == 3:
        return lines
    best = [child for child in node.children if child.is_exact]
    best = best[-1:] if node.ply == 2 else best
    for child in best:
        lines += [*full_plies(child, is_chosen and child is best[-1]), f"{node.id} -> {child.id}"]
    if others := len(node.children) - len(best):
        folded = f'label="{others} more,\\nno better", style="rounded,dashed", color="{FAINT}", fontcolor="{FAINT}"'
        lines += [f"rest{node.id} [{folded}]", f'{node.id} -> rest{node.id} [style=dashed, color="{FAINT}"]']
    return lines


def main() -> None:
    evaluation = json.loads(engine("eval", *POSITION, "--masks", "--json"))
    save("position", 308, 330, board(24, 32, "After 16… Na5, White to move", []))
    draw_masks(evaluation)
    draw_value(evaluation)
    sorting, *_, deciding = roots()
    retreat = next(child for child in sorting.children if child.san == "Qa4")
    stop = f'stop [label="Black stops\\n{retreat.worth()}", color="{MARK}", penwidth=3]'
    draw_graph("forced", [stop, f"{retreat.id} -> stop", *forced_game(retreat)])
    draw_graph("tree", full_plies(deciding, is_chosen=True))


if __name__ == "__main__":
    main()
