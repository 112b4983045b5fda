//! One request and its response, on a connection of their own, within limits of size and time.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

use super::refusal::{Refusal, Result, Status};

/// Room for the cookies that other servers on this machine have set.
const LARGEST_HEAD: usize = 64 << 10;
const LARGEST_BODY: usize = 1 << 20;
const MOST_HEADERS: usize = 100;
/// For a whole request to arrive, and for each piece of the response to leave.
const TRANSFER_TIME: Duration = Duration::from_secs(5);

const SAFETY_HEADERS: &str = "Cache-Control: no-store\r\n\
    Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; \
    connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'\r\n\
    Cross-Origin-Resource-Policy: same-origin\r\n\
    Referrer-Policy: same-origin\r\n\
    X-Content-Type-Options: nosniff\r\n";

/// All of a request but its body.
pub(super) struct Head {
    pub method: String,
    /// Without the query.
    pub path: String,
    headers: Vec<(String, String)>,
}

impl Head {
    /// Each value of a header.
    pub fn values(&self, name: &str) -> impl Iterator<Item = &str> {
        let own = self
            .headers
            .iter()
            .filter(move |(own, _)| own.eq_ignore_ascii_case(name));
        own.map(|(_, value)| value.as_str())
    }
}

pub(super) struct Response {
    status: Status,
    media_type: &'static str,
    body: String,
}

impl Response {
    pub fn new(media_type: &'static str, body: impl Into<String>) -> Self {
        Response {
            status: Status::Ok,
            media_type,
            body: body.into(),
        }
    }
}

impl From<Refusal> for Response {
    fn from(refusal: Refusal) -> Self {
        Response {
            status: refusal.status,
            media_type: "text/plain",
            body: refusal.message,
        }
    }
}

pub(super) struct Connection {
    stream: TcpStream,
    /// What has arrived and is not yet taken.
    received: Vec<u8>,
    is_used: bool,
    deadline: Instant,
}

impl Connection {
    pub fn new(stream: TcpStream) -> Self {
        Connection {
            stream,
            received: Vec::new(),
            is_used: false,
            deadline: Instant::now() + TRANSFER_TIME,
        }
    }

    fn receive(&mut self) -> Result<()> {
        let mut piece = [0; 8 << 10];
        // A timeout of zero is an error, so this also fails once the deadline has passed.
        let left = self.deadline.saturating_duration_since(Instant::now());
        let read = self
            .stream
            .set_read_timeout(Some(left))
            .and_then(|()| self.stream.read(&mut piece));
        match read {
            Ok(0) => return Err(Status::BadRequest.because("the request is cut off")),
            Ok(length) => {
                self.received.extend_from_slice(&piece[..length]);
                self.is_used = true;
            }
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(_) => {
                return Err(Status::RequestTimeout.because("the request takes too long to arrive"));
            }
        }
        Ok(())
    }

    pub fn head(&mut self) -> Result<Head> {
        while self.received.len() <= LARGEST_HEAD {
            self.receive()?;
            let mut headers = [httparse::EMPTY_HEADER; MOST_HEADERS];
            let mut request = httparse::Request::new(&mut headers);
            let parsed = request.parse(&self.received);
            let parsed = parsed.map_err(|cause| {
                Status::BadRequest.because(format!("this is not HTTP: {cause}"))
            })?;
            if let httparse::Status::Complete(length) = parsed {
                let pair = |header: &httparse::Header| {
                    (
                        header.name.to_owned(),
                        String::from_utf8_lossy(header.value).into_owned(),
                    )
                };
                let head = Head {
                    method: request.method.unwrap_or_default().to_owned(),
                    path: request
                        .path
                        .and_then(|path| path.split('?').next())
                        .unwrap_or_default()
                        .to_owned(),
                    headers: request.headers.iter().map(pair).collect(),
                };
                self.received.drain(..length);
                return Ok(head);
            }
        }
        Err(Status::ContentTooLarge
            .because(format!("a request's headers may have {LARGEST_HEAD} bytes")))
    }

    pub fn body(&mut self, head: &Head) -> Result<Vec<u8>> {
        let length = head
            .values("Content-Length")
            .next()
            .and_then(|length| length.parse::<usize>().ok());
        let length = length.ok_or_else(|| {
            Status::BadRequest.because("the request must give its Content-Length")
        })?;
        if length > LARGEST_BODY {
            return Err(
                Status::ContentTooLarge.because(format!("a request may have {LARGEST_BODY} bytes"))
            );
        }
        while self.received.len() < length {
            self.receive()?;
        }
        Ok(self.received.drain(..length).collect())
    }

    /// If the browser has gone, nobody is left to tell.
    pub fn respond(
        mut self,
        Response {
            status,
            media_type,
            body,
        }: Response,
    ) {
        // A browser connects ahead of need, and would take this for the answer to a later request.
        if !self.is_used {
            return;
        }
        let message = format!(
            "HTTP/1.1 {} {status:?}\r\nConnection: close\r\nContent-Type: {media_type}; charset=utf-8\r\n\
             Content-Length: {}\r\n{SAFETY_HEADERS}\r\n{body}",
            status as u16,
            body.len()
        );
        let _ = self.stream.set_write_timeout(Some(TRANSFER_TIME));
        let _ = self.stream.write_all(message.as_bytes());
        let _ = self.stream.shutdown(Shutdown::Write);
        // To close with a refused body unread would reset the connection, and lose the response.
        while self.receive().is_ok() {
            self.received.clear();
        }
    }
}
