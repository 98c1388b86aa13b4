//! The viewer's server. It listens on loopback only, and answers only to that name.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use super::api::{Answer, Api};
use crate::trace::reader::Trace;

/// A browser sends every cookie that any local server has set.
const MAX_REQUEST_BYTES: usize = 32 << 10;
const MAX_HEADERS: usize = 64;
const MAX_CONNECTIONS: usize = 64;
const PATIENCE: Duration = Duration::from_secs(10);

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

    /// Serves for ever. `name` is the trace's file name.
    pub fn run(&self, name: String, trace: Trace) {
        let (api, open) = (&Api::new(name, trace), &AtomicUsize::new(0));
        thread::scope(|scope| {
            for stream in self.listener.incoming().flatten() {
                if open.load(Ordering::Relaxed) < MAX_CONNECTIONS {
                    open.fetch_add(1, Ordering::Relaxed);
                    scope.spawn(move || {
                        // A browser may leave at any moment, and that is no fault of ours.
                        let _ = converse(api, &stream);
                        open.fetch_sub(1, Ordering::Relaxed);
                    });
                }
            }
        });
    }
}

fn converse(api: &Api, mut stream: &TcpStream) -> io::Result<()> {
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.set_write_timeout(Some(PATIENCE))?;
    stream.write_all(&respond(api, stream)?)?;
    // Closing with bytes unread would reset the connection, and could cost the answer.
    stream.shutdown(Shutdown::Write)?;
    io::copy(&mut stream.take(1 << 20), &mut io::sink()).map(drop)
}

/// Reads one request, and makes the whole response.
pub fn respond(api: &Api, mut stream: impl Read) -> io::Result<Vec<u8>> {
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
            Ok(httparse::Status::Complete(_)) => return Ok(route(api, &request)),
            Err(httparse::Error::TooManyHeaders) => break,
            Err(_) => return Ok(refusal("400 Bad Request")),
        }
    }
    Ok(refusal("431 Request Header Fields Too Large"))
}

fn route(api: &Api, request: &httparse::Request) -> Vec<u8> {
    let hosts = request.headers.iter().filter(|header| header.name.eq_ignore_ascii_case("host"));
    // Any other name would let a web page read the trace, by pointing that name at this machine.
    if !matches!(Vec::from_iter(hosts)[..], [host] if is_loopback(host.value)) {
        return refusal("403 Forbidden");
    }
    if request.method != Some("GET") {
        return refusal("405 Method Not Allowed");
    }
    let path = request.path.unwrap_or_default();
    match api.answer(path.split('?').next().unwrap_or(path)) {
        Ok(Some(Answer::Page(page))) => response("200 OK", "text/html", &page),
        Ok(Some(Answer::Json(json))) => response("200 OK", "application/json", &json),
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
        "Allow: GET",
        "Cache-Control: no-store",
        "Connection: close",
        "Content-Security-Policy: frame-ancestors 'none'",
        "Cross-Origin-Resource-Policy: same-origin",
        "X-Content-Type-Options: nosniff",
    ];
    format!("HTTP/1.1 {status}\r\n{}\r\n\r\n{body}", headers.join("\r\n")).into_bytes()
}
