//! `trace serve`, asked as a browser would. `.ci/checks` drives the page itself.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE;
use serde_json::{Value, json};

use crate::common::{Scratch, binary, refused, text};
use crate::uci::Gui;

pub struct Served {
    server: Child,
    pub address: String,
}

impl Served {
    fn new(trace: &str) -> Self {
        Self::by(&["trace", "serve", trace])
    }

    pub fn by(args: &[&str]) -> Self {
        Self::after(args, "http://")
    }

    /// Waits for the address, and for a line with these words.
    fn after(args: &[&str], words: &str) -> Self {
        let mut server = binary().args(args).stdout(Stdio::piped()).spawn().unwrap();
        // The pipe stays open, since a replay has more to print.
        let mut lines = BufReader::new(server.stdout.as_mut().unwrap()).lines().map(Result::unwrap);
        let line = lines.find(|line| line.contains("http://")).unwrap();
        let address = line.split('/').nth(2).unwrap().to_owned();
        assert!(line.contains(words) || lines.any(|line| line.contains(words)));
        Self { server, address }
    }

    /// The status and the body.
    pub fn send(&self, request: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        let mut response = String::new();
        stream.write_all(request.as_bytes()).unwrap();
        stream.read_to_string(&mut response).unwrap();
        (response[9..12].parse().unwrap(), response.split_once("\r\n\r\n").unwrap().1.to_owned())
    }

    pub fn get(&self, path: &str) -> (u16, String) {
        self.send(&format!("GET {path} HTTP/1.1\r\nHost: {}\r\n\r\n", self.address))
    }

    /// As the server's own page would.
    pub fn post(&self, path: &str) -> (u16, String) {
        let Self { address, .. } = self;
        let headers = format!("Host: {address}\r\nOrigin: http://{address}\r\nX-Chessbyte: page");
        self.send(&format!("POST {path} HTTP/1.1\r\n{headers}\r\n\r\n"))
    }

    pub fn json(&self, path: &str) -> Value {
        serde_json::from_str(&self.get(path).1).unwrap()
    }

    /// The plies of the nodes that Find gives for a text.
    fn find(&self, text: &str) -> Vec<u64> {
        let look = self.json(&format!("/find/{}/0", BASE64_URL_SAFE.encode(text)));
        let found = look["found"].as_array().unwrap();
        found.iter().map(|node| node["ply"].as_u64().unwrap()).collect()
    }

    /// Each game's names and result, and its moves with the numbers of their searches.
    fn games(&self) -> Vec<String> {
        let list = self.json("/searches/0");
        list["sheets"].as_array().unwrap().iter().map(game_in_brief).collect()
    }
}

fn game_in_brief(sheet: &Value) -> String {
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let mut words = vec![format!("{} v {}:", text(&sheet["white"]), text(&sheet["black"]))];
    for turn in sheet["turns"].as_array().unwrap() {
        let searches = turn["searches"].to_string().replace("[]", "");
        words.push(text(&turn["played"]["san"]) + &searches);
    }
    words.push(text(&sheet["result"]));
    words.join(" ").trim_end().to_owned()
}

impl Drop for Served {
    fn drop(&mut self) {
        self.server.kill().and_then(|()| self.server.wait()).unwrap();
    }
}

#[test]
fn each_search_of_a_game_appears_with_its_move_and_its_tree() {
    let scratch = Scratch::new();
    let trace = scratch.path("game.cbt");
    let mut gui = Gui::new();
    gui.go(&format!("setoption name TraceFile value {trace}\ngo depth 1"));
    let served = Served::new(&trace);
    // At depth 1 the root has twenty children, and the best is 1. e4 at 33.
    let first = &served.json("/searches/0")["searches"][0];
    assert_eq!(
        [&first["played"], &first["value"]["figures"], &first["size"]],
        [&json!("1. e4"), &json!("(0, 33)"), &json!(21)]
    );
    assert_eq!(served.json("/children/1/0")["nodes"].as_array().unwrap().len(), 20);

    gui.go("position startpos moves f2f3 e7e5 g2g4\ngo depth 2");
    assert_eq!(served.json("/searches/2")["searches"][0]["played"], "2... Qh4#");
    assert_eq!(served.json("/line/22"), json!({ "search": 2, "ids": [21, 22] }));
    let after_e4 = "D542145D6666D6660000D000000060000000000000000000CCCCCCCCDBA87ABD";
    assert_eq!(served.find(after_e4), [1]);
    let dnf = served.json(&format!("/form/{after_e4}/dnf"));
    assert_eq!(dnf.as_str().unwrap().trim(), text(&["function", after_e4, "--form", "dnf"]).trim());
}

#[test]
fn an_analysis_shows_its_own_trace() {
    let scratch = Scratch::new();
    let trace = scratch.path("start.cbt");
    refused(&["analyse", "--view"], "--trace");
    // The second run replaces the file, and under `--json` has the address in its result.
    for (moves, played, more) in [("", "1. e4", "--seed=0"), ("f3 e5 g4", "2... Qh4#", "--json")] {
        let viewed = ["--trace", &trace, "--overwrite", "--view", more];
        let served =
            Served::by(&[&["analyse", "--depth", "1", "--moves", moves], &viewed[..]].concat());
        assert_eq!(served.json("/searches/0")["searches"][0]["played"], played);
    }
}

#[test]
fn it_serves_only_its_trace_and_only_to_this_machine() {
    let served = Served::new("tests/data/seeds/trace/format-1.cbt");
    assert!(served.address.starts_with("127.0.0.1:"));
    assert_eq!([served.get("/").0, served.get("/roots/1").0], [200; 2]);
    for path in ["/Cargo.toml", "/../Cargo.toml", "/line/99999", "/children/1/-1", "/form/0/dnf"] {
        assert_eq!(served.get(path).0, 404, "{path}");
    }
    let long = format!("GET / HTTP/1.1\r\nHost: localhost\r\nCookie: {}", "x".repeat(40_000));
    for (head, status) in [
        ("GET / HTTP/1.1\r\nHost: LocalHost:80", 200),
        ("GET / HTTP/1.1\r\nHost: example.invalid", 403),
        ("GET / HTTP/1.1\r\nHost: localhost.example.invalid", 403),
        ("GET / HTTP/1.0", 400),
        ("PUT / HTTP/1.1\r\nHost: localhost", 405),
        ("\0", 400),
        (&long, 431),
    ] {
        assert_eq!(served.send(&format!("{head}\r\n\r\n")).0, status, "{head:.60}");
    }
    let taken = served.address.split_once(':').unwrap().1;
    refused(&["trace", "serve", "tests/data/seeds/trace/format-1.cbt", "--port", taken], "--port");
}

#[test]
fn find_looks_through_the_whole_file_for_a_fen_or_a_line() {
    let scratch = Scratch::new();
    let trace = scratch.path("start.cbt");
    text(&["analyse", "--depth", "2", "--trace", &trace]);
    let served = Served::new(&trace);
    // Depths 1 and 2 each have every first move, and the best, 1. e4, has every reply.
    for text in ["e4", "e2e4", "rnbqkbnr/pppppppp/8/8/4P3/8/PPPP1PPP/RNBQKBNR b KQkq -"] {
        assert!(served.find(text).starts_with(&[1, 1]), "{text}");
    }
    assert_eq!(served.find("e4 nh6"), [2]);
    assert_eq!(served.find("e5 e4"), [0; 0]);
    assert_eq!(served.find("♔h9"), [0; 0]);
}

#[test]
fn a_search_of_format_1_is_given_no_value() {
    let list = Served::new("tests/data/seeds/trace/format-1.cbt").json("/searches/0");
    assert!(list["searches"][0]["played"].is_string());
    assert!(list["searches"][0]["value"].is_null());
}

#[test]
fn a_replay_has_its_games_names_and_whole_scores() {
    let scratch = Scratch::new();
    let first = "[White \"Ann\"]\n[Black \"Bob\"]\n[Result \"0-1\"]\n[WhiteDepth \"1\"]\n\n1. e4 e5 2. Ba6 bxa6 0-1";
    let pgn =
        scratch.file("games.pgn", format!("{first}\n\n[BlackDepth \"1\"]\n\n1. e4 e5 2. d4 *\n"));
    let trace = scratch.path("games.cbt");
    text(&["replay", &pgn, "--trace", &trace]);
    assert_eq!(
        Served::new(&trace).games(),
        ["Ann v Bob: e4[1] e5 Ba6[2] bxa6 0-1", "White v Black: e4 e5[3] d4"]
    );
}

#[test]
fn a_replay_is_served_before_its_searches_end() {
    let scratch = Scratch::new();
    // The one search would take years.
    let pgn = scratch.file("game.pgn", "[WhiteDepth \"30\"]\n\n1. e4 *\n");
    assert_eq!(Served::by(&["replay", &pgn, "--view"]).get("/searches/0").0, 200);
}

#[test]
fn a_replay_that_replaces_a_trace_shows_the_new_one() {
    let scratch = Scratch::new();
    let pgn = scratch.file("game.pgn", "[WhiteDepth \"1\"]\n\n1. e4 *\n");
    let trace = scratch.file("game.cbt", "an old trace");
    let served = Served::after(
        &["replay", &pgn, "--trace", &trace, "--overwrite", "--view"],
        "random legal move",
    );
    assert_eq!(served.games(), ["White v Black: e4[1]"]);
}

#[test]
fn a_guis_games_are_put_together_from_its_searches() {
    let scratch = Scratch::new();
    let trace = scratch.path("games.cbt");
    let mut gui = Gui::new();
    gui.go(&format!(
        "setoption name TraceFile value {trace}\nposition startpos moves f2f3\ngo depth 1"
    ));
    // The second search is a wrong guess in pondering, and the fourth begins another game.
    for moves in ["f2f3 e7e5 h2h3", "f2f3 e7e5 g2g4", "e2e4"] {
        gui.go(&format!("position startpos moves {moves}\ngo depth 2"));
    }
    let games = Served::new(&trace).games();
    assert_eq!(games[0], "White v chessbyte absolute: f3 e5[1] g4 Qh4#[2,3] 0-1");
    assert!(games[1].starts_with("White v chessbyte absolute: e4 ") && games[1].ends_with("[4]"));
    assert_eq!(games.len(), 2);
}

#[test]
fn a_traced_game_of_a_match_has_its_players_and_its_result() {
    let scratch = Scratch::new();
    let folder = scratch.path("traces");
    let players = ["--first", "name=One,depth=1", "--second", "name=Two,depth=1"];
    let pgn = scratch.path("games.pgn");
    let rest = ["--games", "2", "--max-moves", "2", "--pgn", &pgn, "--traces", &folder];
    text(&[&["match"], &players[..], &rest].concat());
    let games = Served::new(&format!("{folder}/game-00002.cbt")).games();
    assert!(games[0].starts_with("Two v One: ") && games[0].ends_with("[4] 1/2-1/2"), "{games:?}");
    assert_eq!(games.len(), 1);
}

#[test]
fn idle_connections_are_limited_and_in_the_end_dropped() {
    let served = Served::new("tests/data/seeds/trace/format-1.cbt");
    let connect = || TcpStream::connect(&served.address).unwrap();
    let is_answered = |mut stream: TcpStream| {
        let _ = stream.write_all(b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n");
        stream.read(&mut [0]).is_ok_and(|bytes| bytes > 0)
    };
    let mut idle: Vec<_> = std::iter::repeat_with(connect).take(64).collect();
    assert!(!is_answered(connect()));
    assert!(is_answered(idle.pop().unwrap()));
    assert!(idle.iter_mut().all(|stream| stream.read(&mut [0]).unwrap_or(0) == 0));
    assert!(is_answered(connect()));
}
