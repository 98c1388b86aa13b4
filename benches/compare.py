#!/usr/bin/env python3
"""Print the tables of docs/performance.md. Run it with nothing else on the machine.

It needs Linux or macOS with GNU time, zip and zstd, and `glaurung`, `berkeley-abc` and `pgn-extract` on the PATH or in /usr/games;
for `viewer`, Linux, Chromium and the playwright package.
CHESSBYTE names the binary; by default a plain release build is made.
"""

import argparse
import itertools
import json
import os
import pathlib
import random
import re
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time

ROOT = pathlib.Path(__file__).resolve().parent.parent
LUCENA = "1K1k4/1P6/8/8/8/8/r7/2R5 w - -"
ENGINE = os.environ.get("CHESSBYTE", ROOT / "target/release/chessbyte")
KIWIPETE = "r3k2r/p1ppqpb1/bn2pnp1/3PN3/1p2P3/2N2Q1p/PPPBBPPP/R3K2R w KQkq - 0 1"
# The six positions of the Chess Programming Wiki's "Perft Results", each with a depth and its count.
STANDARD = [
    ("The start", "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 1", 6, 119_060_324),
    ("Kiwipete", KIWIPETE, 5, 193_690_690),
    ("The rook ending", "8/2p5/3p4/KP5r/1R3p1k/8/4P1P1/8 w - - 0 1", 7, 178_633_661),
    ("The fourth", "r3k2r/Pppp1ppp/1b3nbN/nP6/BBP1P3/q4N2/Pp1P2PP/R2Q1RK1 w kq - 0 1", 6, 706_045_033),
    ("The fifth", "rnbq1k1r/pp1Pbppp/2p5/8/2B5/8/PPP1NnPP/RNBQK2R w KQ - 1 8", 5, 89_941_194),
    ("The sixth", "r4rk1/1pp1qppp/p1np1n2/2b1p1B1/2B1P1b1/P1NP1N2/1PP1QPPP/R4RK1 w - - 0 10", 5, 164_075_551),
]
# Two endings, whose counts are those of ellxor/perft.
ENDINGS = [
    ("A pawn ending", "8/pp3k2/2p2p2/3p2p1/3P2P1/2P2P2/PP3K2/8 w - - 0 1", 8, 503_760_286),
    ("A queen ending", "6k1/1q3pp1/8/8/8/8/1Q3PP1/6K1 w - - 0 1", 6, 188_003_076),
]
GAMES = ROOT / "data/itep-games.pgn"
os.environ["PATH"] += os.pathsep + "/usr/games"


def output(*command, **options):
    return subprocess.run(list(map(str, command)), check=True, capture_output=True, text=True, **options).stdout


def ask(*arguments):
    return json.loads(output(ENGINE, *arguments, "--json"))


def measure(*arguments, stdin=None):
    """Seconds and peak megabytes of one run, whose output is thrown away."""
    started = time.perf_counter()
    command = ["time", "-f", "%M", ENGINE, *map(str, arguments)]
    run = subprocess.run(command, stdin=stdin, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True)
    return time.perf_counter() - started, int(run.stderr.split()[-1]) / 1024


def fastest(rounds, *timers):
    """Each timer's best time. They take turns, so that noise falls on all alike."""
    return map(min, zip(*([timer() for timer in timers] for _ in range(rounds))))


def row(name, figure):
    print(f"| {name} | {figure} |", flush=True)


def talk(engine, commands, last):
    """The lines that a UCI engine prints, up to the one that starts with `last`."""
    engine.stdin.write(commands + "\n")
    engine.stdin.flush()
    lines = [engine.stdout.readline()]
    while lines[-1] and not lines[-1].startswith(last):
        lines.append(engine.stdout.readline())
    return "".join(lines)


def launch(program):
    return subprocess.Popen([program], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def game_positions():
    return [entry["fen"] for entry in ask("encode", "--pgn", GAMES)]


def middlegames():
    """Positions from move 10 with at least 20 men."""
    later = [fen for fen in game_positions() if int(fen.split()[-1]) >= 10][::3]
    return [fen for fen in later if sum(map(str.isalpha, fen.split()[0])) >= 20]


def counter(command, **environment):
    """A function that runs a perft and gives what it prints. A command without {fen} speaks UCI."""

    def count(fen, depth):
        words = [word.format(fen=fen, depth=depth) for word in command]
        orders = "" if "{fen}" in command else f"position fen {fen}\ngo perft {depth}\nquit\n"
        return output(*words, input=orders, env=os.environ | environment)

    return count


def perft(_):
    pext = ["--features", "pext"] if "bmi2" in output("rustc", "--print", "cfg", "-C", "target-cpu=native") else []
    manifest, target = ROOT / "benches/peers/Cargo.toml", ROOT / "target/peers"
    native = os.environ | {"RUSTFLAGS": "-C target-cpu=native"}
    output("cargo", "build", "--release", "--examples", "--manifest-path", manifest, "--target-dir", target, *pext, env=native)
    own = [str(ENGINE), "perft", "{depth}", "--position", "{fen}"]
    counters = {"chessbyte": counter(own), "without AVX-512": counter(own, CHESSBYTE_NO_AVX512="1")}
    for crate in ("chess", "cozy-chess"):
        counters[crate] = counter([str(target / "release/examples/peers"), crate, "{depth}", "{fen}"])
    for command in map(shlex.split, OPTIONS.perft):
        counters[pathlib.Path(command[0]).stem] = counter(command)

    def timer(name, fen, depth, leaves=""):
        def seconds():
            started = time.perf_counter()
            if str(leaves) not in counters[name](fen, depth).replace(",", ""):
                sys.exit(f"{name} did not count {leaves} at depth {depth} of {fen}")
            return time.perf_counter() - started

        return seconds

    row("Million leaves a second, and how far chessbyte is ahead with and without AVX-512", " | ".join(counters))
    for title, fen, depth, leaves in STANDARD + ENDINGS:
        # A count to depth 1 stands for the program's start.
        starts = fastest(5, *(timer(name, fen, 1) for name in counters))
        times = fastest(5, *(timer(name, fen, depth, leaves) for name in counters))
        wide, narrow, *peers = (leaves / (seconds - start) / 1e6 for seconds, start in zip(times, starts))
        leads = [f"{rate:,.0f} ({wide / rate:.1f}×, {narrow / rate:.1f}×)" for rate in peers]
        row(f"{title}, depth {depth}", " | ".join([f"{wide:,.0f}", f"{narrow:,.0f}", *leads]))

    def ours(*arguments):
        return lambda: ask("perft", *arguments)["seconds"]

    alone, both = fastest(7, ours(7), ours(7, "--threads", 2))
    row("Perft 7 with `--threads 2`", f"**{alone / both:.2f}×** one thread's {alone:.2f} s")


def deep(_):
    """Counts with a table, on one thread, beside each --deep program."""
    own = f"{shlex.quote(str(ENGINE))} perft {{depth}} --position {{fen}} --hash {{hash}}"

    def timer(command, fen, depth, megabytes, leaves):
        def seconds():
            started = time.perf_counter()
            printed = output(*(word.format(fen=fen, depth=depth, hash=megabytes) for word in shlex.split(command)))
            if str(leaves) not in printed.replace(",", ""):
                sys.exit(f"{command} did not count {leaves} at depth {depth} of {fen}")
            return time.perf_counter() - started

        return seconds

    for title, *count in [("The start", STANDARD[0][1], 8, 256, 84_998_978_956), ("Kiwipete", KIWIPETE, 7, 1024, 374_190_009_323)]:
        times = list(fastest(2, *(timer(command, *count) for command in [own, *OPTIONS.deep])))
        row(f"{title}, depth {count[1]}, {count[2]:,} MB", " | ".join(f"{it:.1f} s ({it / times[0]:.2f}×)" for it in times))


def depth(_):
    """The absolute scheme's time to depth 8, beside each --release binary. Their moves and values must agree."""
    players = [(ENGINE, 1), (ENGINE, 2), *((it, 1) for it in OPTIONS.release)]
    fens, totals = middlegames()[::3], [0] * len(players)
    for fen in fens:
        found = set()

        def seconds(program, threads):
            answer = json.loads(output(program, "analyse", "--depth", 8, "--position", fen, "--threads", threads, "--json"))
            found.add(tuple(answer.get(key) for key in ("best", "material", "positional", "mate")))
            return answer["seconds"]

        # The best of seven would favour one thread, which needs only one core to be undisturbed.
        rounds = [[seconds(*it) for it in players] for _ in range(7)]
        totals = [total + statistics.median(it) for total, it in zip(totals, zip(*rounds))]
        if len(found) > 1:
            sys.exit(f"the searches of {fen} disagree: {found}")
    alone, both, *releases = totals
    row(f"Mean time to depth 8, {len(fens)} middlegames", f"**{alone / len(fens):.3f} s**")
    row("With two threads", f"**{alone / both:.2f}×** sooner")
    for program, total in zip(OPTIONS.release, releases):
        row(f"Against {program}", f"**{total / alone:.2f}×** sooner")


def search(_):
    positions = game_positions()[10::40]

    def answers(program, limit, setup=""):
        """What it prints for each position, and the seconds that they all took."""
        with launch(program) as engine:
            book = "setoption name OwnBook value false\n" * ("OwnBook" in talk(engine, "uci", "uciok"))
            talk(engine, f"setoption name Threads value 1\nsetoption name Hash value 16\n{book}{setup}isready", "readyok")
            started = time.perf_counter()
            printed = [talk(engine, f"position fen {fen}\ngo {limit}", "bestmove") for fen in positions]
            seconds = time.perf_counter() - started
            talk(engine, "quit", "")
        return printed, seconds

    def rate(program, setup=""):
        return statistics.mean(int(re.findall(r" nps (\d+)", answer)[-1]) for answer in answers(program, "movetime 500", setup)[0])

    own, extended = rate(ENGINE), rate(ENGINE, "setoption name Scheme value extended\n")
    for program in ["glaurung", *OPTIONS.uci]:
        name, peer = pathlib.Path(program).stem, rate(program)
        row("Absolute scheme, million nodes a second", f"{own / 1e6:.1f} against {name}'s {peer / 1e6:.2f}: **{own / peer:.1f}×**")
        row("Extended scheme, million nodes a second", f"{extended / 1e6:.1f} against {name}'s {peer / 1e6:.2f}: **{extended / peer:.1f}×**")
        ours, theirs = fastest(3, lambda: answers(ENGINE, "depth 8")[1], lambda: answers(program, "depth 8")[1])
        row("Seconds to depth 8", f"{ours:.2f} against {name}'s {theirs:.2f}: **{theirs / ours:.2f}×**")
    game = ask("replay")["games"][3]
    row("Nodes a move at depth 5 in game 5, all iterations", f"**{game['nodes'] // game['moves']:,}**")

    small, large = (ask("bench", "--depth", 8, "--hash", size)["nodes"] for size in (16, 48))
    row("Nodes to depth 8 with three times the slots", f"{large / small - 1:+.1%}")

    def handshake(program):
        started = time.perf_counter()
        with launch(program) as engine:
            talk(engine, "uci", "uciok")
            return time.perf_counter() - started

    for program in [ENGINE, *OPTIONS.uci]:
        row(f"From launch to `uciok`, {pathlib.Path(program).stem}", f"**{1000 * statistics.median(handshake(program) for _ in range(21)):.1f} ms**")
    peak = max(measure("analyse", "--movetime", 300, "--hash", 64, "--threads", 2, "--scheme", it)[1] for it in ("absolute", "extended"))
    row("Memory beyond `Hash`, two threads", f"**{peak - 64:.0f} MB**")


def table(_):
    """The active schemes' table."""
    fens = middlegames()
    for scheme, depth in itertools.product(("active-1", "active-2", "active-3"), (5, 8)):
        analyse = ["analyse", "--scheme", scheme, "--depth", depth, "--position"]
        without, within = zip(*([ask(*analyse, fen, "--hash", size) for size in (0, 16)] for fen in fens))
        nodes, seconds = (sum(it[key] for it in without) / sum(it[key] for it in within) for key in ("nodes", "seconds"))
        row(f"`{scheme}` at depth {depth}, {len(fens)} middlegames", f"**{nodes:.2f}×** fewer nodes, **{seconds:.2f}×** sooner")


def trace(folder):
    path, analyse = folder / "trace", ["analyse", "--position", KIWIPETE, "--nodes"]

    def traced(*arguments):
        path.unlink(missing_ok=True)
        return measure(*analyse, *arguments, "--trace", path)

    for scheme, nodes in [("absolute", 4 * 10**6), ("active-1", 4 * 10**6), ("m-20", 4 * 10**6), ("extended", 6 * 10**5)]:
        off, on = fastest(9, lambda: measure(*analyse, nodes, "--scheme", scheme)[0], lambda: traced(nodes, "--scheme", scheme)[0])
        row(f"Tracing `{scheme}`", f"**{on / off:.2f}×** the time, **{path.stat().st_size / nodes:.1f}** bytes a node")
    for nodes in (10**7, 10**8):
        recording, (seconds, reading) = traced(nodes)[1], measure("trace", "verify", path)
        row(f"Memory at {nodes // 10**6} million nodes", f"{recording:.0f} MB to record, {reading:.0f} MB to verify in {seconds:.0f} s")
    path.unlink()


def export(folder: pathlib.Path) -> None:
    path, middlegame = folder / "trace", "r1bq1rk1/pp2bppp/2n1pn2/2pp4/3P1B2/2PBPN2/PP1N1PPP/R2QK2R w KQ - 0 8"
    output(ENGINE, "analyse", "--position", middlegame, "--nodes", 10**6, "--trace", path)
    for name in ("nodes.csv", "nodes.csv.gz", "nodes.parquet"):
        seconds, peak = measure("trace", "export", path, "--output", folder / name)
        row(f"`{name}`", f"{seconds:.1f} s, {peak:.0f} MB of memory, a file of {(folder / name).stat().st_size / 1e6:.0f} MB")
    forms = [f"--form {form}" for form in ("table", "ones", "pdnf", "anf", "dnf", "formula")]
    for flags in ["--with fen,san,measures", *forms, "--form circuit --sample 10000", "--with costs --sample 10000"]:
        row(f"`{flags}`", "{:.1f} s, {:.0f} MB".format(*measure("trace", "export", path, "--format", "csv", *flags.split())))
    path.unlink()


def observer(folder):
    """The silent observer's cost, against a build whose search has had its calls cut out."""
    binaries, tree = [], folder / "tree"
    shutil.copytree(ROOT, tree, ignore=shutil.ignore_patterns("target", ".git"))
    source = tree / "src/search/general/alpha_beta.rs"
    bare, calls = re.subn(r"self\.observer\.observe\(.*?\);\n", "", source.read_text(), flags=re.S)
    assert calls == source.read_text().count("observer.observe(")
    for text in (source.read_text(), bare):
        source.write_text(text)
        output("cargo", "build", "--release", cwd=tree)
        binaries.append(shutil.copy(tree / "target/release/chessbyte", folder / f"binary{len(binaries)}"))
    for scheme, depth in [("absolute", 7), ("active-3", 9), ("extended", 11)]:
        bench = ["bench", "--json", "--scheme", scheme, "--depth", depth]
        silent, absent = fastest(9, *(lambda it=it: json.loads(output(it, *bench))["seconds"] for it in binaries))
        row(f"`{scheme}` with the silent observer", f"**{silent / absent:.2f}×** the time with none")


def viewer(folder):
    from playwright.sync_api import sync_playwright

    path, nodes = folder / "trace", 10**8
    output(ENGINE, "analyse", "--position", KIWIPETE, "--nodes", nodes, "--trace", path)
    # The page's own time to unfold a node, or to reach one by its id, and to draw it.
    timed = "async (id) => { const start = performance.now(); await choose(await nodeWithId(id), true); return performance.now() - start }"
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        started = time.perf_counter()
        server = subprocess.Popen([ENGINE, "trace", "serve", path], stdout=subprocess.PIPE, text=True)
        page.goto(re.search(r"http\S+", server.stdout.readline())[0])
        page.locator("#formula", has_text="x1").wait_for()
        row("From `trace serve` to the first screen", f"**{time.perf_counter() - started:.2f} s**")
        times, tops = [], {}
        for target in random.Random(1).sample(range(nodes), 40):
            for id in page.evaluate(f"ask('line/{target}')")["ids"]:
                if id not in tops:
                    times.append(page.evaluate(timed, id))
                    tops[id] = page.evaluate(f"nodes.get({id}).size")
        row(f"Unfolding each of {len(times)} nodes, on the lines to 40 random ones", f"median {statistics.median(times):.0f} ms, slowest **{max(times):.0f} ms**")
        page.evaluate(f"ask('find/{'0' * 64}/0')")
        peak = re.search(r"VmHWM:\s*(\d+)", pathlib.Path(f"/proc/{server.pid}/status").read_text())[1]
        row("The server's memory, after that and a look for a chessbyte", f"**{int(peak) / 1024:.0f} MB**")
        server.kill()
    for size in (10**2, 10**5, 10**7):
        id = min(tops, key=lambda id: max(tops[id] / size, size / tops[id]))
        row(f"`export --subtree` of {tops[id]:,} nodes, as CSV", f"{measure('trace', 'export', path, '--subtree', id, '--format', 'csv', '--output', os.devnull)[0]:.2f} s")
    path.unlink()


def forms(folder):
    fens = game_positions()[::2][:200]
    for form in ("circuit", "set-circuit"):
        ours = theirs = 0
        for fen in fens:
            ours += ask("function", fen, "--form", form)["gates"]
            (folder / "f.pla").write_text(output(ENGINE, "function", fen, "--form", form, "--format", "pla"))
            stats = output("berkeley-abc", "-c", "read_pla f.pla; strash; dc2; print_stats", cwd=folder)
            theirs += int(re.search(r"and = *(\d+)", stats)[1])
        row(f"Mean gates of `{form}`, 200 positions", f"{ours / 200:.1f} against ABC's {theirs / 200:.1f}: **{ours / theirs:.2f}×**")


def streams(folder):
    fens, path = "\n".join(game_positions()) + "\n", folder / "input"
    for lines in (200_000, 2_000_000):
        path.write_text(fens * (lines // fens.count("\n")))
        with path.open() as stdin:
            seconds, peak = measure("encode", stdin=stdin)
        row(f"`encode` on {lines:,} FENs", f"**{lines / seconds / 1e6:.1f}** million a second, {peak:.0f} MB")
    games = GAMES.read_text() + "\n"
    for megabytes in (10, 100):
        path.write_text(games * (megabytes * 10**6 // len(games)))
        row(f"`encode --pgn` on {megabytes} MB", "{:.1f} s, {:.0f} MB".format(*measure("encode", "--pgn", path)))
        for packer in (["gzip", "-1"], ["zip", "-1q"], ["zstd", "-q"]):
            (folder / "packed").write_bytes(subprocess.check_output(packer, input=path.read_bytes()))
            row(f"The same from {packer[0]}", "{:.1f} s, {:.0f} MB".format(*measure("encode", "--pgn", folder / "packed")))
        started = time.perf_counter()
        subprocess.run(["pgn-extract", "-s", "-Wepd", "-C", path], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
        row("The plain file by `pgn-extract -Wepd`", f"{time.perf_counter() - started:.1f} s")


def match(folder):
    def play(depth, games, *arguments):
        (folder / "games").unlink(missing_ok=True)
        return measure("match", "--first", f"depth={depth},hash=1", "--second", "depth=1,hash=1", "--games", games, "--pgn", folder / "games", *arguments)

    alone, both = fastest(2, lambda: play(4, 100, "--concurrency", 1)[0], lambda: play(4, 100, "--concurrency", 2)[0])
    row("Games on two cores", f"**{alone / both:.2f}×** one core")
    output(ENGINE, "openings", "--count", 5000, "--plies", 4, "--output", folder / "book")
    peaks = [play(2, games, "--openings", folder / "book", "--max-moves", 30)[1] for games in (1000, 10_000)]
    row("Memory at 1,000 and 10,000 games", "{:.0f} MB and {:.0f} MB".format(*peaks))


def solve(folder):
    def report(name, fen, *arguments):
        seconds, peak = measure("solve", "--position", fen, "--time", 600, *arguments)
        row(name, f"**{seconds:.2f} s**, {peak:,.0f} MB")

    for name, fen in [
        ("King and pawn against king", "8/8/8/4k3/8/8/4P3/4K3 w - -"),
        ("Réti's study", "7K/8/k1P5/7p/8/8/8/8 w - -"),
        ("Two pawns at home, which need the most tables", "4k3/3p4/8/8/8/8/4P3/4K3 w - -"),
        ("Queen against rook", "8/8/8/3k4/8/2r5/8/KQ6 w - -"),
        ("Rook and bishop against rook", "3k4/4r3/3K4/3B4/8/8/8/5R2 w - -"),
        ("Lucena's position", LUCENA),
    ]:
        report(name, fen)
    for name in ("The same, keeping its tables", "The same, from kept tables"):
        report(name, LUCENA, "--tables", folder / "tables")


SECTIONS = {it.__name__: it for it in (perft, deep, depth, search, table, trace, export, observer, viewer, forms, streams, match, solve)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"of {', '.join(SECTIONS)}; by default all")
    parser.add_argument("--perft", action="append", default=[], metavar="COMMAND", help="another perft program on one thread, as 'ellxor-perft {fen} {depth}' or 'mperft -b -d {depth} -f {fen}', or an engine that knows `go perft`")
    parser.add_argument("--deep", action="append", default=[], metavar="COMMAND", help="a perft program with a table, as 'mperft -b -d {depth} -f {fen} -h {hash}'")
    parser.add_argument("--release", action="append", default=[], metavar="PATH", help="another build of chessbyte, for the depth section")
    parser.add_argument("--uci", action="append", default=[], metavar="PATH", help="another engine, for the search section")
    OPTIONS = parser.parse_args()
    for unknown in set(OPTIONS.sections) - set(SECTIONS):
        parser.error(f"there is no section {unknown!r}")
    if "CHESSBYTE" not in os.environ:
        output("cargo", "build", "--release", cwd=ROOT)
    print("| Measure | Result |\n|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for section in OPTIONS.sections or SECTIONS:
            SECTIONS[section](pathlib.Path(scratch))
