//! What the targets in `.ci/fuzz/` run. Each takes bytes, opens no file, and panics only on a fault
//! in the crate.

use std::time::Duration;

use crate::api::{Engine, Parser};
use crate::api::{Loader, Memory, Suite};
use crate::base::diagnostic::Source;
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::notation::lines::Lines;
use crate::notation::{self, decode};
use crate::rewriting::Term;
use crate::tools::snapshot::Snapshot;

fn limits() -> Limits {
    let timeout = Some(Duration::from_secs(1));
    Limits {
        nesting: 24,
        category_size: 500,
        chart_size: 20_000,
        derived_rules: 200,
        rewrite_size: 2000,
        steps: 2000,
        timeout,
        ..Limits::default()
    }
}

/// A loader that has no file to give.
fn loader() -> Loader {
    Loader::new(Memory::new()).with_limits(&limits())
}

/// Errors are printed too, since a bad span shows only then.
fn read(name: &str, bytes: &[u8], run: impl FnOnce(&Source) -> Result<()>) {
    if let Err(error) = decode::Decoder::default()
        .file(bytes, name)
        .and_then(|text| run(&decode::source(name, &text)))
    {
        assert!(error.to_string().starts_with("error"));
    }
}

/// Reads a grammar, and has both engines parse its first words.
pub fn grammar(name: &str, bytes: &[u8]) {
    read(name, bytes, |source| {
        let grammar = loader().read_grammar(source)?;
        let words: Vec<&str> = grammar.model().lexicon.words().take(3).collect();
        for length in 0..=words.len() {
            let [a, b] = [Engine::Datalog, Engine::Procedural].map(|engine| {
                Parser::new(&grammar)
                    .engine(engine)
                    .parse(&words[..length].join(" "))
            });
            let (a, b) = (a?, b?);
            assert_eq!(a.count(), b.count());
            for tree in a.trees().take(2) {
                let tree = tree?;
                assert!(
                    serde_json::from_str::<serde::de::IgnoredAny>(&tree.to_json()).is_ok()
                        && !tree.to_string().is_empty()
                );
            }
        }
        grammar
            .warnings()?
            .iter()
            .for_each(|warning| assert!(warning.to_string().starts_with("warning")));
        Ok(())
    });
}

/// The first line is a term, and the others are a system to rewrite it with.
pub fn system(bytes: &[u8]) {
    read("fuzz.trs", bytes, |source| {
        let (term, rules) = source
            .text()
            .split_once('\n')
            .unwrap_or((source.text(), ""));
        let term = Term::parse(term, &limits());
        term.iter().for_each(|term| {
            assert_eq!(
                Term::parse(&term.to_string(), &limits()).ok().as_ref(),
                Some(term)
            )
        });
        let system = loader().read_system(&Source::new("fuzz.trs", rules))?;
        let results = system.rewrite(&term?, &limits())?;
        assert_eq!(
            results.iter().next().is_none(),
            results.why_none().is_some()
        );
        Ok(())
    });
}

/// Reads the TOML of a program.
pub fn program(bytes: &[u8]) {
    read("fuzz.toml", bytes, |source| {
        notation::program::read(source).map(drop)
    });
}

/// Reads lines as a stream, as a suite and as a snapshot.
pub fn lines(bytes: &[u8]) {
    Lines::new(bytes, "stream", &limits(), &decode::Decoder::default())
        .flatten()
        .for_each(|line| assert!(!line.contains('\r')));
    read("fuzz.suite", bytes, |source| Suite::read(source).map(drop));
    read("fuzz.snapshot", bytes, |source| {
        let snapshot = Snapshot::read(source)?;
        assert_eq!(
            Snapshot::read(&Source::new("again", snapshot.to_string()))
                .ok()
                .map(|again| again.len()),
            Some(snapshot.len())
        );
        Ok(())
    });
}
