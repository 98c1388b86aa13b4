//! The server of the viewer and of the game. It listens on loopback only, and answers only to that name.
//!
//! All input is in the path, so there is no body to read.
//!
//! No small server crate would do: tiny_http puts no limit on a header, oxhttp cannot say which free
//! port it took, and astra brings hyper with it.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

/// A browser sends every cookie that any local server has set.
const MAX_REQUEST_BYTES: usize = 32 << 10;
const MAX_HEADERS: usize = 64;
const MAX_CONNECTIONS: usize = 64;
const TIMEOUT: Duration = Duration::from_secs(10);
/// How often a slow answer looks whether anybody still waits for it.
const WATCH_INTERVAL: Duration = Duration::from_millis(100);

/// Another site's page can send this header only after a CORS preflight, which is always refused.
const OWN_PAGE_HEADER: &str = "x-chessbyte";

/// What is served.
pub trait Site: Sync {
    /// The content at a path, which is given as the parts between its slashes. None if there is none.
    fn answer(&self, method: Method, path: &[&str]) -> io::Result<Option<Content>>;

    /// Hears that the sender of a POST has left, again and again until that request is answered.
    fn abandon(&self, _path: &[&str]) {}
}

/// A request's method.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// Any page can cause a GET, though it cannot read the answer. So a GET must start no search.
    Get,
    /// A POST comes from the site's own page, or from a program on this machine.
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
                if open.load(Ordering::Relaxed) >= MAX_CONNECTIONS {
                    continue;
                }
                open.fetch_add(1, Ordering::Relaxed);
                scope.spawn(move || {
                    // A browser may leave at any moment, and that is no fault of ours.
                    let _ = serve_connection(site, &stream);
                    open.fetch_sub(1, Ordering::Relaxed);
                });
            }
        });
    }
}

fn serve_connection(site: &dyn Site, mut stream: &TcpStream) -> io::Result<()> {
    stream.set_read_timeout(Some(TIMEOUT))?;
    stream.set_write_timeout(Some(TIMEOUT))?;
    stream.write_all(&respond(&WatchedSite { site, stream }, stream)?)?;
    // Closing with bytes unread would reset the connection, and could cost the answer.
    stream.shutdown(Shutdown::Write)?;
    io::copy(&mut stream.take(1 << 20), &mut io::sink())?;
    Ok(())
}

/// A site that is told when the other end of a connection leaves.
struct WatchedSite<'a> {
    site: &'a dyn Site,
    stream: &'a TcpStream,
}

impl Site for WatchedSite<'_> {
    fn answer(&self, method: Method, path: &[&str]) -> io::Result<Option<Content>> {
        if method == Method::Get {
            return self.site.answer(method, path);
        }
        thread::scope(|scope| {
            // The watch ends when the sender goes out of scope.
            let (_sender, receiver) = mpsc::channel::<()>();
            thread::Builder::new().spawn_scoped(scope, move || {
                while receiver.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                    if !is_open(self.stream).unwrap_or(false) {
                        self.site.abandon(path);
                    }
                }
            })?;
            self.site.answer(method, path)
        })
    }
}

fn is_open(stream: &TcpStream) -> io::Result<bool> {
    stream.set_nonblocking(true)?;
    let peeked = stream.peek(&mut [0]);
    stream.set_nonblocking(false)?;
    match peeked {
        Ok(bytes) => Ok(bytes > 0),
        Err(error) => Ok(error.kind() == io::ErrorKind::WouldBlock),
    }
}

/// Reads one request, and makes the whole response.
pub fn respond(site: &dyn Site, mut stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; MAX_REQUEST_BYTES];
    let mut length = 0;
    loop {
        match stream.read(&mut bytes[length..])? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            more => length += more,
        }
        let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
        let mut request = httparse::Request::new(&mut headers);
        let response = match request.parse(&bytes[..length]) {
            Ok(httparse::Status::Complete(_)) => route(site, &request),
            Ok(httparse::Status::Partial) if length < bytes.len() => continue,
            Ok(httparse::Status::Partial) | Err(httparse::Error::TooManyHeaders) => {
                Response::refusal("431 Request Header Fields Too Large")
            }
            Err(_) => Response::refusal("400 Bad Request"),
        };
        return Ok(response.to_bytes(request.method));
    }
}

fn route(site: &dyn Site, request: &httparse::Request) -> Response {
    let [host] = header_values(request, "host")[..] else {
        return Response::refusal("400 Bad Request");
    };
    // Any other name would let a web page read the trace, by pointing that name at this machine.
    if !is_loopback(host) {
        return Response::refusal("403 Forbidden");
    }
    let method = match request.method {
        Some("GET" | "HEAD") => Method::Get,
        Some("POST") if is_from_own_page(request, host) => Method::Post,
        Some("POST") => return Response::refusal("403 Forbidden"),
        _ => return Response::refusal("405 Method Not Allowed"),
    };
    let target = request.path.unwrap_or_default();
    let (path, _query) = target.split_once('?').unwrap_or((target, ""));
    let segments: Vec<_> = path.split('/').skip(1).collect();
    match site.answer(method, &segments) {
        Ok(Some(Content::Page(page))) => Response::new("200 OK", "text/html", page),
        Ok(Some(Content::Json(json))) => Response::new("200 OK", "application/json", json),
        Ok(Some(Content::Refusal(cause))) => Response::new("400 Bad Request", "text/plain", cause),
        Ok(None) => Response::refusal("404 Not Found"),
        Err(error) => Response::new("500 Internal Server Error", "text/plain", error.to_string()),
    }
}

fn header_values<'r>(request: &httparse::Request<'_, 'r>, name: &str) -> Vec<&'r [u8]> {
    let named = request.headers.iter().filter(|header| header.name.eq_ignore_ascii_case(name));
    named.map(|header| header.value).collect()
}

/// Whether a request has the header of our own pages, and names no origin but this host.
fn is_from_own_page(request: &httparse::Request, host: &[u8]) -> bool {
    let is_this_host = |origin: &[u8]| {
        origin.strip_prefix(b"http://").is_some_and(|name| name.eq_ignore_ascii_case(host))
    };
    !header_values(request, OWN_PAGE_HEADER).is_empty()
        && header_values(request, "origin").into_iter().all(is_this_host)
}

/// Whether a `Host` header names this machine. Any port will do, since a tunnel may change it.
fn is_loopback(host: &[u8]) -> bool {
    let host = String::from_utf8_lossy(host).to_ascii_lowercase();
    let (name, port) = host.split_once(':').unwrap_or((&host, "80"));
    ["localhost", "127.0.0.1"].contains(&name) && port.parse::<u16>().is_ok()
}

struct Response {
    status: &'static str,
    media_type: &'static str,
    body: String,
}

impl Response {
    const fn new(status: &'static str, media_type: &'static str, body: String) -> Self {
        Self { status, media_type, body }
    }

    fn refusal(status: &'static str) -> Self {
        Self::new(status, "text/plain", status.to_owned())
    }

    /// The bytes to send to a request with this method. HEAD gets the headers alone.
    fn to_bytes(&self, method: Option<&str>) -> Vec<u8> {
        let headers = [
            &format!("Content-Type: {}; charset=utf-8", self.media_type),
            &format!("Content-Length: {}", self.body.len()),
            "Allow: GET, HEAD, POST",
            "Cache-Control: no-store",
            "Connection: close",
            "Content-Security-Policy: frame-ancestors 'none'",
            "Cross-Origin-Resource-Policy: same-origin",
            "X-Content-Type-Options: nosniff",
        ];
        let body = if method == Some("HEAD") { "" } else { &self.body };
        format!("HTTP/1.1 {}\r\n{}\r\n\r\n{body}", self.status, headers.join("\r\n")).into_bytes()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct SmallSite;

    impl Site for SmallSite {
        fn answer(&self, _: Method, path: &[&str]) -> io::Result<Option<Content>> {
            match path {
                ["page"] => Ok(Some(Content::Page("a page".to_owned()))),
                ["refused"] => Ok(Some(Content::Refusal("a cause".to_owned()))),
                ["broken"] => Err(io::Error::other("a fault")),
                _ => Ok(None),
            }
        }
    }

    fn response_to(head: &str) -> String {
        let request = format!("{head}\r\n\r\n");
        String::from_utf8(respond(&SmallSite, request.as_bytes()).unwrap()).unwrap()
    }

    /// The phrases are those of RFC 9110, and of RFC 6585 for 431.
    #[test]
    fn each_status_has_its_standard_reason_phrase() {
        let too_long = format!("GET /{}", "a".repeat(MAX_REQUEST_BYTES));
        for (start, status) in [
            ("GET /page?query", "200 OK"),
            ("GET /refused", "400 Bad Request"),
            ("GET", "400 Bad Request"),
            ("POST /page", "403 Forbidden"),
            ("GET /absent", "404 Not Found"),
            ("PUT /page", "405 Method Not Allowed"),
            (&too_long, "431 Request Header Fields Too Large"),
            ("GET /broken", "500 Internal Server Error"),
        ] {
            let response = response_to(&format!("{start} HTTP/1.1\r\nHost: localhost"));
            assert_eq!(response.lines().next().unwrap(), format!("HTTP/1.1 {status}"));
        }
    }

    /// RFC 9110, 9.3.2.
    #[test]
    fn head_gets_the_headers_of_get_and_no_body() {
        for path in ["/page", "/refused", "/absent", "/broken"] {
            let get = response_to(&format!("GET {path} HTTP/1.1\r\nHost: localhost"));
            let head = response_to(&format!("HEAD {path} HTTP/1.1\r\nHost: localhost"));
            let (headers, body) = get.split_once("\r\n\r\n").unwrap();
            assert!(!body.is_empty());
            assert_eq!(head, format!("{headers}\r\n\r\n"));
        }
    }

    /// RFC 9112, 3.2.
    #[test]
    fn a_request_needs_exactly_one_host() {
        for hosts in ["", "\r\nHost: localhost\r\nHost: localhost"] {
            let response = response_to(&format!("GET /page HTTP/1.1{hosts}"));
            assert!(response.starts_with("HTTP/1.1 400 "), "{response}");
        }
    }
}
