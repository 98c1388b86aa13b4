//! `play`, asked as its page would. `.ci/checks` drives the page itself.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE;
use serde_json::{Value, json};

use crate::serve::Served;

/// A server, with the fingerprint that its page is given.
struct Page {
    served: Served,
    fingerprint: String,
}

impl Page {
    fn new(flags: &[&str]) -> Self {
        let served = Served::by(&[&["play"], flags].concat());
        let (_, page) = served.get("/");
        let (_, rest) = page.split_once(r#""fingerprint":""#).unwrap();
        let fingerprint = rest.split('"').next().unwrap().to_owned();
        Self { served, fingerprint }
    }

    /// `game` is the scheme, the depth, the person's side and the moves, with slashes between.
    fn post(&self, question: &str, game: &str) -> (u16, String) {
        self.served.post(&format!("/{question}/{}/{game}", self.fingerprint))
    }

    fn ask(&self, question: &str, game: &str) -> Value {
        let (status, body) = self.post(question, game);
        assert_eq!(status, 200, "{body}");
        serde_json::from_str(&body).unwrap()
    }

    fn pgn(&self, game: &str) -> String {
        self.ask("state", game)["pgn"].as_str().unwrap().to_owned()
    }

    fn type_move(&self, text: &str, moves: &str) -> (u16, String) {
        self.post(&format!("typed/{}", URL_SAFE.encode(text)), &format!("m-20/3/white/{moves}"))
    }
}

#[test]
fn a_game_is_played_and_each_reply_has_its_tree() {
    let page = Page::new(&[]);
    assert_eq!(page.ask("state", "m-20/3/white/")["moves"].as_array().unwrap().len(), 20);
    let reply = page.ask("reply/1", "m-20/3/white/f3,e7e5,g4");
    assert_eq!(reply["move"], "d8h4");
    assert_eq!(reply["stands"], "mates in 1");
    let viewer = reply["tree"].as_str().unwrap().strip_suffix("#search=1").unwrap();
    for viewer in [viewer, "tree/"] {
        let listed = page.served.json(&format!("/{viewer}searches/0"));
        assert_eq!(listed["searches"][0]["played"], "2... Qh4#");
    }
    assert!(page.pgn("m-20/3/white/f3,e5,g4,d8h4").contains("1. f3 e5 2. g4 Qh4# 0-1"));
    for (question, game, cause) in [
        ("reply/2", "m-20/3/white/f3,e5,g4,d8h4", "over"),
        ("state", "m-20/3/white/e5", "e5"),
        ("state", "m-20/3/white/e4,3", "`3` is not a move"),
        ("state", "m-20/3/white/e4,e5:deep", "deep"),
        ("state", "m-20/0/white/", "depth"),
        ("state", "m-21/3/white/", "m-21"),
        ("state", "m-20/3/red/", "side"),
        ("state", "m-20/3/white", "expected"),
    ] {
        let (status, body) = page.post(question, game);
        assert!(status == 400 && body.contains(cause), "{game}: {body}");
    }
}

#[test]
fn typed_text_is_one_move_or_is_refused() {
    let page = Page::new(&[]);
    for text in ["Nf3", " ♘f3 ", "1. Nf3", "1.Nf3!?", "g1-f3", "1… ♞f3 +/="] {
        assert_eq!(page.type_move(text, ""), (200, r#""g1f3""#.to_owned()), "{text}");
    }
    for (text, moves, cause) in [
        ("3", "", "`3` is not a move"),
        ("?!", "", "`?!` is not a move"),
        ("a/b?c#d", "", "`a/b?c#d` is not a move"),
        ("e4 e5", "", "Type one move, and nothing after it"),
        ("e4,e4", "", "Type one move, and nothing after it"),
        ("Ke2", "", "`Ke2` is not legal here"),
        ("a3", "d4,e6,c4,Bb4", "`a3` is not legal here: you are in check"),
    ] {
        assert_eq!(page.type_move(text, moves), (400, cause.to_owned()));
    }
}

#[test]
fn a_saved_game_says_how_the_program_played() {
    let pgn = Page::new(&[]).pgn("m-20/3/black/e4,e5,Nf3:2");
    assert!(pgn.contains("[WhiteDepth \"3\"]\n[WhiteSettings \"scheme=m-20,depth=3\"]"), "{pgn}");
    assert!(pgn.contains("1. e4 e5 2. Nf3 {[%depth 2]} *"), "{pgn}");

    // The checksum is zlib's, of weights/fitted.toml.
    let page = Page::new(&["--forced", "broad", "--weights", "fitted"]);
    let settings = "[BlackSettings \"scheme=active-1,forced=broad,depth=2,weights=b996528c\"]";
    assert!(page.pgn("active-1/2/white/").contains(settings));
    // The table is larger than that of a match, which can change this scheme's moves.
    assert!(page.pgn("extended/2/white/").contains(",depth=2,hash=16,"));
}

#[test]
fn a_repetition_is_remarked_on_only_if_the_scheme_is_ahead_and_knows_no_draws() {
    // After 1... Kb8 2. Kh1 Ka8 White's only move brings back the start.
    let ahead = Page::new(&["--position", "k7/p7/P7/P7/P7/7p/7P/6K1 b - -"]);
    let behind = Page::new(&["--position", "k7/pp6/8/8/8/7p/7P/6K1 b - -"]);
    let remark = |page: &Page, game| page.ask("reply/1", game)["remark"].to_string();
    assert!(remark(&ahead, "m-20/3/black/Kb8,Kh1,Ka8").contains("knew no repetition"));
    assert_eq!(remark(&ahead, "m-20/3/black/Kb8,Kh1,Kc8"), "null");
    assert_eq!(remark(&ahead, "absolute/3/black/Kb8,Kh1,Ka8"), "null");
    assert_eq!(remark(&behind, "m-20/3/black/Kb8,Kh1,Ka8"), "null");
}

#[test]
fn a_later_server_goes_on_with_a_game_only_under_the_same_conditions() {
    let first = Page::new(&[]);
    let path = format!("/state/{}/m-20/3/white/e4", first.fingerprint);
    assert_eq!(Served::by(&["play", "--scheme", "active-1", "--depth", "2"]).post(&path).0, 200);
    for flags in [["--moves", "d4 d5"], ["--forced", "broad"], ["--weights", "fitted"]] {
        let (status, body) = Page::new(&flags).served.post(&path);
        assert!(status == 400 && body.contains("started again"), "{flags:?}: {body}");
    }
}

#[test]
fn only_its_own_page_can_start_a_search() {
    let Page { served, fingerprint } = Page::new(&[]);
    let path = &format!("/reply/1/{fingerprint}/absolute/1/black/");
    let host = &served.address;
    for (method, headers, status) in [
        ("GET", "X-Chessbyte: page", 404),
        ("OPTIONS", "Origin: http://example.invalid", 405),
        ("POST", "Accept: */*", 403),
        ("POST", "Origin: http://example.invalid\r\nX-Chessbyte: page", 403),
        ("POST", "Origin: http://127.0.0.1:1\r\nX-Chessbyte: page", 403),
        ("POST", "Origin: null\r\nX-Chessbyte: page", 403),
    ] {
        let request = format!("{method} {path} HTTP/1.1\r\nHost: {host}\r\n{headers}\r\n\r\n");
        assert_eq!(served.send(&request).0, status, "{method} {headers}");
    }
    assert_eq!(served.json("/tree/searches/0")["searches"], json!([]));
    assert_eq!(served.post(path).0, 200);
    assert_eq!(served.json("/tree/searches/0")["searches"][0]["size"], 21);
    assert_eq!([served.get("/tree/why/h3/0").0, served.post("/tree/why/h3/0").0], [404, 200]);
}
