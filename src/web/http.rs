//! The server of the viewer and of the game. It listens on loopback only, and answers only to that name.
//!
//! All input is in the path, so there is no body to read. `docs/architecture.md` says why no server
//! crate is used.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

/// A browser sends every cookie that any local server has set.
const MAX_REQUEST_BYTES: usize = 32 << 10;
const MAX_HEADERS: usize = 64;
const MAX_CONNECTIONS: usize = 64;
const PATIENCE: Duration = Duration::from_secs(10);

/// Another site's page cannot send this header without asking first, and it is never given leave.
const OWN_PAGE: &str = "x-chessbyte";

/// What is served.
pub trait Site: Sync {
    /// `path` is the parts between the slashes. None if it asks for nothing that there is.
    fn answer(&self, method: Verb, path: &[&str]) -> io::Result<Option<Content>>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verb {
    /// Any page can cause one, though it cannot read the answer. So it must start no search.
    Get,
    /// It comes from the site's own page, or from a program on this machine.
    Post,
}

pub enum Content {
    Page(String),
    Json(String),
    /// What is wrong with the request.
    Refusal(String),
}

pub struct Server {
    listener: TcpListener,
    pub address: SocketAddr,
}

impl Server {
    /// Port 0 is any free one.
    pub fn bind(port: u16) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        Ok(Self { address: listener.local_addr()?, listener })
    }

    /// Serves for ever.
    pub fn run(&self, site: &dyn Site) {
        let open = &AtomicUsize::new(0);
        thread::scope(|scope| {
            for stream in self.listener.incoming().flatten() {
                if open.load(Ordering::Relaxed) < MAX_CONNECTIONS {
                    open.fetch_add(1, Ordering::Relaxed);
                    scope.spawn(move || {
                        // A browser may leave at any moment, and that is no fault of ours.
                        let _ = converse(site, &stream);
                        open.fetch_sub(1, Ordering::Relaxed);
                    });
                }
            }
        });
    }
}

fn converse(site: &dyn Site, mut stream: &TcpStream) -> io::Result<()> {
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.set_write_timeout(Some(PATIENCE))?;
    stream.write_all(&respond(site, stream)?)?;
    // Closing with bytes unread would reset the connection, and could cost the answer.
    stream.shutdown(Shutdown::Write)?;
    io::copy(&mut stream.take(1 << 20), &mut io::sink()).map(drop)
}

/// Reads one request, and makes the whole response.
pub fn respond(site: &dyn Site, mut stream: impl Read) -> io::Result<Vec<u8>> {
    let (mut bytes, mut length) = (vec![0; MAX_REQUEST_BYTES], 0);
    while length < bytes.len() {
        match stream.read(&mut bytes[length..])? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            more => length += more,
        }
        let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
        let mut request = httparse::Request::new(&mut headers);
        match request.parse(&bytes[..length]) {
            Ok(httparse::Status::Partial) => {}
            Ok(httparse::Status::Complete(_)) => return Ok(route(site, &request)),
            Err(httparse::Error::TooManyHeaders) => break,
            Err(_) => return Ok(refusal("400 Bad Request")),
        }
    }
    Ok(refusal("431 Request Header Fields Too Large"))
}

fn route(site: &dyn Site, request: &httparse::Request) -> Vec<u8> {
    let values = |name: &str| {
        let named = request.headers.iter().filter(|header| header.name.eq_ignore_ascii_case(name));
        Vec::from_iter(named.map(|header| header.value))
    };
    // Any other name would let a web page read the trace, by pointing that name at this machine.
    let host = match values("host")[..] {
        [host] if is_loopback(host) => host,
        _ => return refusal("403 Forbidden"),
    };
    let is_own = |origin: &&[u8]| {
        origin.strip_prefix(b"http://").is_some_and(|it| it.eq_ignore_ascii_case(host))
    };
    let method = match request.method {
        Some("GET") => Verb::Get,
        Some("POST") if !values(OWN_PAGE).is_empty() && values("origin").iter().all(is_own) => {
            Verb::Post
        }
        Some("POST") => return refusal("403 Forbidden"),
        _ => return refusal("405 Verb Not Allowed"),
    };
    let path = request.path.and_then(|path| path.split('?').next()).unwrap_or_default();
    match site.answer(method, &Vec::from_iter(path.split('/').skip(1))) {
        Ok(Some(Content::Page(page))) => response("200 OK", "text/html", &page),
        Ok(Some(Content::Json(json))) => response("200 OK", "application/json", &json),
        Ok(Some(Content::Refusal(cause))) => response("400 Bad Request", "text/plain", &cause),
        Ok(None) => refusal("404 Not Found"),
        Err(error) => response("500 Internal Server Error", "text/plain", &error.to_string()),
    }
}

/// With any port, since a tunnel may change it.
fn is_loopback(host: &[u8]) -> bool {
    let host = String::from_utf8_lossy(host).to_ascii_lowercase();
    let (name, port) = host.split_once(':').unwrap_or((&host, "80"));
    ["localhost", "127.0.0.1"].contains(&name) && port.parse::<u16>().is_ok()
}

fn refusal(status: &str) -> Vec<u8> {
    response(status, "text/plain", status)
}

fn response(status: &str, kind: &str, body: &str) -> Vec<u8> {
    let headers = [
        &format!("Content-Type: {kind}; charset=utf-8"),
        &format!("Content-Length: {}", body.len()),
        "Allow: GET, POST",
        "Cache-Control: no-store",
        "Connection: close",
        "Content-Security-Policy: frame-ancestors 'none'",
        "Cross-Origin-Resource-Policy: same-origin",
        "X-Content-Type-Options: nosniff",
    ];
    format!("HTTP/1.1 {status}\r\n{}\r\n\r\n{body}", headers.join("\r\n")).into_bytes()
}
