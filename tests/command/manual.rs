//! Runs the `console` blocks of the README and the docs, and compares what they print.
//!
//! A block after `<!-- file: NAME -->` is written to that file, and one after `<!-- add: NAME -->`
//! is appended. A line `…` in the output stands for any lines.
#![cfg(unix)]

use std::path::Path;
use std::process::Command;

use crate::Folder;

fn fits(wanted: &[&str], found: &[&str]) -> bool {
    match wanted.split_first() {
        None => found.is_empty(),
        Some((line, rest)) if line.trim() == "…" => {
            (0..=found.len()).any(|skipped| fits(rest, &found[skipped..]))
        }
        Some((line, rest)) => {
            found
                .first()
                .is_some_and(|first| first.trim_end() == line.trim_end())
                && fits(rest, &found[1..])
        }
    }
}

/// Returns the number of commands that it ran.
fn run_page(page: &Path) -> usize {
    let (folder, text) = (Folder::new(), std::fs::read_to_string(page).unwrap());
    for name in ["grammars", "programs"] {
        std::os::unix::fs::symlink(
            Path::new(env!("CARGO_MANIFEST_DIR")).join(name),
            folder.path().join(name),
        )
        .unwrap();
    }
    let binaries = Path::new(env!("CARGO_BIN_EXE_gpsg")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let (parts, mut commands): (Vec<&str>, usize) = (text.split("```").collect(), 0);
    for pair in parts.chunks_exact(2) {
        let (language, block) = pair[1].split_once('\n').unwrap();
        let marker = pair[0]
            .trim_end()
            .strip_suffix(" -->")
            .and_then(|before| before.rsplit("<!-- ").next()?.split_once(": "));
        match (marker, language) {
            (Some(("file", name)), _) => folder.write(name, block),
            (Some(("add", name)), _) => folder.write(name, folder.read(name) + block),
            (_, "console") => {
                for exchange in format!("\n{block}").split("\n$ ").skip(1) {
                    let (command, wanted) = exchange.split_once('\n').unwrap_or((exchange, ""));
                    let mut shell = Command::new("sh");
                    let output = shell
                        .args(["-c", &format!("exec 2>&1; {command}")])
                        .env("PATH", &path)
                        .current_dir(folder.path())
                        .output();
                    let found = String::from_utf8(output.unwrap().stdout).unwrap();
                    let [wanted_lines, found_lines] =
                        [wanted, &found].map(|text| text.trim_end().lines().collect::<Vec<_>>());
                    assert!(
                        fits(&wanted_lines, &found_lines),
                        "{}: $ {command}\n{found}",
                        page.display()
                    );
                    commands += 1;
                }
            }
            _ => {}
        }
    }
    commands
}

#[test]
fn the_readme_prints_what_it_shows() {
    assert!(run_page(Path::new("README.md")) >= 2);
}

#[test]
fn the_docs_print_what_they_show() {
    let pages = Path::new("docs")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    assert!(pages.map(|page| run_page(&page)).sum::<usize>() >= 10);
}
