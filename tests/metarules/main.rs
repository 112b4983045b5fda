//! Metarules, their termination prover, the procedural parser, and the commands `expand` and
//! `compare`.

mod commands;
mod meaning;
mod procedural;
mod properties;
mod prover;
mod random;

use std::process::Command;

use gpsg::{Engine, Grammar, Parser};

const GERMAN: &str = include_str!("../../grammars/examples/german-metarules.gpsg");

fn grammar(text: &str) -> Grammar {
    Grammar::from_text("g.gpsg", text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// The number of analyses of each sentence, on which the engines must agree.
fn counts(grammar: &Grammar, sentences: &[impl AsRef<str>]) -> Vec<String> {
    let [datalog, procedural] = [Engine::Datalog, Engine::Procedural].map(|engine| {
        let mut parser = Parser::new(grammar).engine(engine);
        let count = |sentence: &str| {
            parser
                .parse(sentence)
                .unwrap_or_else(|error| panic!("{error}"))
                .count()
                .to_string()
        };
        sentences
            .iter()
            .map(AsRef::as_ref)
            .map(count)
            .collect::<Vec<_>>()
    });
    assert_eq!(datalog, procedural, "the engines differ");
    datalog
}

/// Runs a command on a grammar, in a folder where it is `g.gpsg`. The result is standard output and
/// standard error.
fn gpsg(command: &str, text: &str, arguments: &[&str], code: i32) -> (String, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("g.gpsg"), text).unwrap();
    let mut gpsg = Command::new(env!("CARGO_BIN_EXE_gpsg"));
    let output = gpsg
        .current_dir(&folder)
        .args([command, "g.gpsg"])
        .args(arguments)
        .output()
        .unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(code), "{out}{err}\n{text}");
    (out, err)
}

fn snapshot(name: &str, text: &str) {
    insta::with_settings!({
        snapshot_path => "../../snapshots/metarules",
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, { insta::assert_snapshot!(name, text) });
}
