//! `gpsg serve`, asked as its page asks it. `.ci/pictures` drives the page itself, with `browser.mjs`.

mod answers;
mod refusals;
mod saving;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

const GPSG: &str = env!("CARGO_BIN_EXE_gpsg");

/// A server in a folder with the files of `gpsg new`.
struct Served {
    folder: tempfile::TempDir,
    process: Child,
    host: String,
    token: String,
}

impl Drop for Served {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

impl Served {
    fn new(arguments: &[&str], files: &[(&str, &[u8])]) -> Served {
        let folder = tempfile::tempdir().unwrap();
        let made = Command::new(GPSG)
            .arg("new")
            .arg(folder.path())
            .output()
            .unwrap();
        assert!(made.status.success(), "{made:?}");
        for (name, content) in files {
            std::fs::write(folder.path().join(name), content).unwrap();
        }
        let mut command = Command::new(GPSG);
        command.current_dir(&folder).arg("serve").args(arguments);
        let mut process = command
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let mut address = String::new();
        BufReader::new(process.stdout.take().unwrap())
            .read_line(&mut address)
            .unwrap();
        let parts: Vec<&str> = address.split('/').collect();
        Served {
            folder,
            process,
            host: parts[2].to_owned(),
            token: parts[3].to_owned(),
        }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn append(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), self.read(name) + text).unwrap();
    }

    /// The status, the head and the body of the response.
    fn send(&self, request: &str) -> (u16, String, String) {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        stream.write_all(request.as_bytes()).unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        let (head, body) = response.split_once("\r\n\r\n").unwrap();
        (
            head[9..12].parse().unwrap(),
            head.to_owned(),
            body.to_owned(),
        )
    }

    fn post(&self, question: &str, body: &Value) -> (u16, String) {
        let (Served { host, token, .. }, body) = (self, body.to_string());
        let length = body.len();
        let (status, _, body) = self.send(&format!(
            "POST /{token}/{question} HTTP/1.1\r\nHost: {host}\r\nOrigin: http://{host}\r\nContent-Length: {length}\r\n\r\n{body}"
        ));
        (status, body)
    }

    fn ask(&self, question: &str, body: &Value) -> Value {
        let (status, body) = self.post(question, body);
        assert_eq!(status, 200, "{body}");
        serde_json::from_str(&body).unwrap()
    }

    fn results(&self, sentence: &str) -> String {
        self.ask("results", &json!({ "sentence": sentence }))["records"]
            .as_str()
            .unwrap()
            .to_owned()
    }

    /// Of the first file of rules: in place of the rule with this position, or else a new one.
    fn draft(&self, position: Option<usize>, text: &str) -> Value {
        let file = &self.ask("rules", &json!({}))[0];
        let start = position.map(|position| &file["rules"][position]["start"]);
        json!({ "file": file["name"], "revision": file["revision"], "start": start, "text": text })
    }

    fn suite(&self) -> Value {
        loop {
            let answer = self.ask("suite", &json!({}));
            if answer["done"] == answer["total"] {
                return answer;
            }
        }
    }
}

#[track_caller]
fn assert_refused((status, message): (u16, String), wanted: u16, cause: &str) {
    assert!(
        status == wanted && message.contains(cause),
        "{status} {message}"
    );
}
