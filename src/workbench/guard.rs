//! Lets in only the page that the printed address leads to.
//!
//! Other users of the machine can reach a loopback port, and so can any web page in the user's
//! browser. The token keeps both out. The Host and the Origin are checked besides, for a site that
//! points its own name at this machine, or that has come by the token.

use std::io;
use std::net::SocketAddr;

use super::http::Head;
use super::refusal::{Result, Status};

pub(super) struct Guard {
    hosts: [String; 2],
    /// How each path must start: the token, between slashes.
    prefix: String,
}

impl Guard {
    pub fn new(address: SocketAddr) -> io::Result<Guard> {
        let mut random = [0; 16];
        getrandom::fill(&mut random).map_err(|cause| io::Error::other(cause.to_string()))?;
        // A browser leaves the usual port out.
        let port = match address.port() {
            80 => String::new(),
            port => format!(":{port}"),
        };
        Ok(Guard {
            hosts: [
                format!("{}{port}", address.ip()),
                format!("localhost{port}"),
            ],
            prefix: format!("/{:032x}/", u128::from_le_bytes(random)),
        })
    }

    pub fn address(&self) -> String {
        format!("http://{}{}", self.hosts[0], self.prefix)
    }

    fn is_own(&self, host: &str) -> bool {
        self.hosts.iter().any(|own| own.eq_ignore_ascii_case(host))
    }

    /// It looks at every byte, so that its time does not tell how much of a guess is right.
    fn is_prefix(&self, text: &str) -> bool {
        let pairs = self.prefix.bytes().zip(text.bytes());
        pairs.fold(0, |differences, (a, b)| differences | (a ^ b)) == 0
    }

    /// The path after the token.
    pub fn admit<'h>(&self, head: &'h Head) -> Result<&'h str> {
        if !matches!(head.values("Host").collect::<Vec<_>>()[..], [host] if self.is_own(host)) {
            return Err(
                Status::Forbidden.because(format!("the Host must be {}", self.hosts.join(" or ")))
            );
        }
        let is_own_origin = |origin: &str| {
            origin
                .strip_prefix("http://")
                .is_some_and(|host| self.is_own(host))
        };
        if !head.values("Origin").all(is_own_origin) {
            return Err(Status::Forbidden.because("the request comes from a foreign Origin"));
        }
        match head.path.split_at_checked(self.prefix.len()) {
            Some((prefix, rest)) if self.is_prefix(prefix) => Ok(rest),
            _ => Err(Status::Forbidden.because(
                "the token is wrong: open the whole address that `gpsg serve` has printed",
            )),
        }
    }
}
