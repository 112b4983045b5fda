//! Times large lexicons, and words that are hard to analyse.
//!
//! `cargo bench --bench words -- OTHER` also runs another `gpsg` binary on the large lexicons, and
//! gives ratios. It needs GNU time, for processor time and peak memory.

use std::path::Path;
use std::process::{Command, Stdio};

const GPSG: &str = env!("CARGO_BIN_EXE_gpsg");

const PARADIGMS: &str = r#"
category N. feature NUM: sg, pl. feature POSS: bool. start N.
spelling add-s: ""$ => "s", "s"$ => "ses", "y"$ => "ies".
paradigm noun(plural = add-s(stem)):
  stem: [sg, -POSS]; stem + "'s": [sg, +POSS]; plural: [pl, -POSS]; plural + "'": [pl, +POSS].
"#;

struct Cost {
    milliseconds: f64,
    megabytes: f64,
    code: Option<i32>,
}

/// The least of five runs.
fn cost(binary: &str, grammar: &Path, sentence: &str) -> Cost {
    let run = || {
        let mut command = Command::new("/usr/bin/time");
        command
            .args(["-f", "%U %S %M", binary, "parse", "--count"])
            .arg(grammar)
            .arg(sentence);
        let output = command
            .stdout(Stdio::null())
            .output()
            .expect("GNU time is installed");
        let report = String::from_utf8_lossy(&output.stderr);
        let figures = report
            .lines()
            .last()
            .unwrap()
            .split(' ')
            .map(|it| it.parse().unwrap());
        let figures: Vec<f64> = figures.collect();
        Cost {
            milliseconds: 1e3 * (figures[0] + figures[1]),
            megabytes: figures[2] / 1024.0,
            code: output.status.code(),
        }
    };
    (0..5)
        .map(|_| run())
        .min_by(|a, b| a.milliseconds.total_cmp(&b.milliseconds))
        .unwrap()
}

fn stem(mut number: usize) -> String {
    let mut stem = String::new();
    for _ in 0..3 {
        stem.push(b"bdfghklmnprstv"[number % 14].into());
        stem.push(b"aeiou"[number / 14 % 5].into());
        number /= 70;
    }
    stem + "n"
}

fn lexicon(per_statement: usize) -> String {
    let stems: Vec<String> = (0..100_000)
        .map(|number| format!("\"{}\"", stem(number)))
        .collect();
    let statements = stems.chunks(per_statement);
    statements
        .map(|stems| format!("stem {}: N noun.\n", stems.join(", ")))
        .collect()
}

fn main() {
    let other = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with("--"));
    let folder = tempfile::tempdir().unwrap();
    let grammar = folder.path().join("words.gpsg");
    let report = |title: &str, text: &str, sentence: &str, other: Option<&str>| {
        std::fs::write(&grammar, text).unwrap();
        let own = cost(GPSG, &grammar, sentence);
        let end = if own.code == Some(2) {
            ", to a limit"
        } else {
            ""
        };
        println!(
            "{title}: {:.0} ms, {:.0} MB{end}",
            own.milliseconds, own.megabytes
        );
        if let Some(other) = other.map(|binary| cost(binary, &grammar, sentence)) {
            let time = own.milliseconds / other.milliseconds;
            let memory = own.megabytes / other.megabytes;
            println!("  {time:.2} of the other's time, and {memory:.2} of its memory");
        }
    };
    for per_statement in [1, 100] {
        let title = format!("100,000 stems of four forms, {per_statement} to a statement");
        let text = format!("{PARADIGMS}{}", lexicon(per_statement));
        report(
            &title,
            &text,
            &format!("{}s'", stem(77_777)),
            other.as_deref(),
        );
    }
    let turkish = format!("include \"turkish\".\n{}", lexicon(100));
    report(
        "100,000 Turkish nouns",
        &turkish,
        &format!("{}lar geldiler", stem(1)),
        None,
    );
    let growing = r#"category N. start N. letters Any: "xa". sound "x" => "xx" before Any* +.
        suffixes again: "a" then again. stem "x": N again."#;
    report("A sound rule that doubles the word", growing, "xa", None);
    let runs =
        r#"category S, W. start S. rule S -> W. rule S -> S W. text unspaced. word "a", "aa": W."#;
    report("5,000 letters of two words", runs, &"a".repeat(5000), None);
    let digits = format!(r#"{runs} pattern "\d+": W."#);
    report(
        "5,000 digits, of which every stretch is a word",
        &digits,
        &"7".repeat(5000),
        None,
    );
}
