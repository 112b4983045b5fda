//! The `gpsg` command, as its users call it.

mod batches;
mod encodings;
mod limits;
mod manual;
mod programs;
mod repl;
mod snapshots;
mod start;
mod tables;
mod terminal;

use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

/// An empty folder to work in, so that only bundled files are at hand.
struct Folder(TempDir);

#[derive(Debug, PartialEq)]
struct Output {
    code: i32,
    out: String,
    err: String,
}

impl Folder {
    fn new() -> Self {
        Folder(tempfile::tempdir().unwrap())
    }

    /// With the files of `gpsg new`.
    fn starter() -> Self {
        let folder = Folder::new();
        assert_eq!(folder.run(&["new", "."]).code, 0);
        folder
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path().join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    fn edit(&self, name: &str, from: &str, to: &str) {
        assert!(self.read(name).contains(from), "{name} has no {from}");
        self.write(name, self.read(name).replace(from, to));
    }

    fn spawn(&self, arguments: &[&str]) -> Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gpsg"));
        command.args(arguments).current_dir(self.path());
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    }

    fn pipe(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
        let mut child = self.spawn(arguments);
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
        std::thread::spawn(move || stdin.write_all(&input));
        let output = child.wait_with_output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Output {
            code: output.status.code().expect("it ends by itself"),
            out,
            err,
        }
    }

    fn run(&self, arguments: &[&str]) -> Output {
        self.pipe(arguments, "")
    }
}

impl Output {
    /// Checks the exit code, and that standard error says something.
    #[track_caller]
    fn says(self, code: i32, message: &str) -> Self {
        assert!(
            self.code == code && self.err.contains(message),
            "expected {code} and {message:?}: {self:#?}"
        );
        self
    }

    #[track_caller]
    fn prints(self, code: i32, out: &str) -> Self {
        assert_eq!((self.code, self.out.as_str()), (code, out), "{}", self.err);
        self
    }
}
