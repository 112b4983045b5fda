//! Lines of text from a stream, decoded as they arrive.

use std::io::{BufRead, ErrorKind};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::decode::{self, Decoder, Evidence, Provenance};
use crate::base::error::{Error, Result};
use crate::base::limits::{Limit, Limits};

/// The lines of a stream, such as standard input.
///
/// Each line is decoded by itself, so a bad one spoils no other. A failure of the stream is the
/// last item.
#[derive(Debug)]
pub struct Lines<R> {
    stream: R,
    name: String,
    limits: Limits,
    decoder: Decoder,
    evidence: Evidence,
    /// What the start of the stream shows, once it has been seen.
    encoding: Option<&'static Encoding>,
    number: usize,
    after_return: bool,
    ended: bool,
}

impl<R: BufRead> Lines<R> {
    pub(crate) fn new(stream: R, name: &str, limits: &Limits, decoder: &Decoder) -> Self {
        let (name, limits) = (name.to_owned(), limits.clone());
        Lines {
            stream,
            name,
            limits,
            decoder: decoder.clone(),
            evidence: decoder.evidence(),
            encoding: None,
            number: 0,
            after_return: false,
            ended: false,
        }
    }

    /// The bytes up to the next line end, and whether they are all of them.
    fn read(&mut self) -> std::io::Result<Option<(Vec<u8>, bool)>> {
        let (mut line, mut whole) = (Vec::new(), true);
        let mut unit = Vec::with_capacity(2);
        loop {
            let buffer = match self.stream.fill_buf() {
                Err(cause) if cause.kind() == ErrorKind::Interrupted => continue,
                buffer => buffer?,
            };
            if buffer.is_empty() {
                self.ended = true;
                line.append(&mut unit);
                return Ok(if line.is_empty() {
                    None
                } else {
                    Some((line, whole))
                });
            }
            let encoding = *self
                .encoding
                .get_or_insert_with(|| decode::marked_encoding(buffer).unwrap_or(UTF_8));
            let width = if encoding == UTF_8 { 1 } else { 2 };
            let mut used = 0;
            for &byte in buffer {
                used += 1;
                unit.push(byte);
                let code = match unit[..] {
                    [byte] if width == 1 => u16::from(byte),
                    [low, high] if encoding == UTF_16LE => u16::from_le_bytes([low, high]),
                    [high, low] => u16::from_be_bytes([high, low]),
                    _ => continue,
                };
                let after_return = std::mem::replace(&mut self.after_return, code == 13);
                if code == 13 || (code == 10 && !after_return) {
                    self.stream.consume(used);
                    return Ok(Some((line, whole)));
                }
                whole &= line.len() < self.limits.file_size;
                if code != 10 && whole {
                    line.extend_from_slice(&unit);
                }
                unit.clear();
            }
            self.stream.consume(used);
        }
    }
}

impl<R: BufRead> Iterator for Lines<R> {
    type Item = Result<String>;

    fn next(&mut self) -> Option<Result<String>> {
        if self.ended {
            return None;
        }
        self.number += 1;
        let (mut bytes, whole) = match self.read() {
            Ok(line) => line?,
            Err(cause) => {
                self.ended = true;
                return Some(Err(Error::io(format_args!("read {}", self.name), &cause)));
            }
        };
        if !whole {
            let cause = format!("{}:{}: the line is too long", self.name, self.number);
            return Some(Err(self.limits.exceeded(Limit::FileSize, cause)));
        }
        // A single line may be too short to show that it is UTF-16.
        if self.encoding == Some(UTF_16LE) {
            bytes.splice(..0, [0xff, 0xfe]);
        } else if self.encoding == Some(UTF_16BE) {
            bytes.splice(..0, [0xfe, 0xff]);
        }
        let from = Provenance {
            name: &self.name,
            first_line: self.number,
        };
        let text = self.decoder.decode(&bytes, from, &mut self.evidence);
        Some(text.map(|text| decode::clean(&text).into_owned()))
    }
}
