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
const TIMEOUT: Duration = Duration::from_secs(10);

/// Another site's page can send this header only after a CORS preflight, which is always refused.
const OWN_PAGE_HEADER: &str = "x-chessbyte";

/// What is served.
pub trait Site: Sync {
    /// The content at a path, which is given as the parts between its slashes. None if there is none.
    fn answer(&self, method: Method, path: &[&str]) -> io::Result<Option<Content>>;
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
    stream.write_all(&respond(site, stream)?)?;
    // Closing with bytes unread would reset the connection, and could cost the answer.
    stream.shutdown(Shutdown::Write)?;
    io::copy(&mut stream.take(1 << 20), &mut io::sink())?;
    Ok(())
}

/// Reads one request, and makes the whole response.
pub fn respond(site: &dyn Site, mut stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; MAX_REQUEST_BYTES];
    let mut length = 0;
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
    // Any other name would let a web page read the trace, by pointing that name at this machine.
    let host = match header_values(request, "host")[..] {
        [host] if is_loopback(host) => host,
        _ => return refusal("403 Forbidden"),
    };
    let method = match request.method {
        Some("GET") => Method::Get,
        Some("POST") if is_from_own_page(request, host) => Method::Post,
        Some("POST") => return refusal("403 Forbidden"),
        _ => return refusal("405 Method Not Allowed"),
    };
    let target = request.path.unwrap_or_default();
    let (path, _query) = target.split_once('?').unwrap_or((target, ""));
    let segments: Vec<_> = path.split('/').skip(1).collect();
    match site.answer(method, &segments) {
        Ok(Some(Content::Page(page))) => response("200 OK", "text/html", &page),
        Ok(Some(Content::Json(json))) => response("200 OK", "application/json", &json),
        Ok(Some(Content::Refusal(cause))) => response("400 Bad Request", "text/plain", &cause),
        Ok(None) => refusal("404 Not Found"),
        Err(error) => response("500 Internal Server Error", "text/plain", &error.to_string()),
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

fn refusal(status: &str) -> Vec<u8> {
    response(status, "text/plain", status)
}

fn response(status: &str, media_type: &str, body: &str) -> Vec<u8> {
    let headers = [
        &format!("Content-Type: {media_type}; charset=utf-8"),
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
            let request = format!("{start} HTTP/1.1\r\nHost: localhost\r\n\r\n");
            let response = respond(&SmallSite, request.as_bytes()).unwrap();
            let response = String::from_utf8(response).unwrap();
            assert_eq!(response.lines().next().unwrap(), format!("HTTP/1.1 {status}"));
        }
    }
}
