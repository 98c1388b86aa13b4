//! `play`, asked as its page would. `.ci/checks` drives the page itself.

use serde_json::{Value, json};

use crate::serve::Served;

#[test]
fn a_game_is_played_and_each_reply_has_its_tree() {
    let served = Served::by(&["play"]);
    let posted = |path: &str| serde_json::from_str::<Value>(&served.post(path).1).unwrap();
    assert_eq!(posted("/game/m-20/3/white/")["moves"].as_array().unwrap().len(), 20);
    let reply = posted("/reply/m-20/3/white/f3,e7e5,g4");
    assert_eq!([&reply["move"], &reply["search"]], [&json!("d8h4"), &json!(1)]);
    assert_eq!(served.json("/tree/searches/0")["searches"][0]["played"], "2... Qh4#");
    let over = posted("/game/m-20/3/white/f3,e5,g4,d8h4");
    assert!(over["pgn"].as_str().unwrap().contains("1. f3 e5 2. g4 Qh4# 0-1"));
    for (path, cause) in [
        ("/reply/m-20/3/white/f3,e5,g4,d8h4", "over"),
        ("/game/m-20/3/white/e5", "e5"),
        ("/game/m-20/0/white/", "depth"),
        ("/game/m-21/3/white/", "m-21"),
        ("/game/m-20/3/red/", "side"),
    ] {
        let (status, body) = served.post(path);
        assert!(status == 400 && body.contains(cause), "{path}: {body}");
    }
}

#[test]
fn only_its_own_page_can_start_a_search() {
    let served = Served::by(&["play"]);
    let path = "/reply/absolute/1/black/";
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
