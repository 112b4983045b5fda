//! Systems over several levels, and files that are included with renamings.

use gpsg::files::Memory;
use gpsg::program::{Program, Runner};
use gpsg::rewriting::System;
use gpsg::{Error, Grammar, Loader, Parser};

use crate::rewrite;

fn load(files: &[(&str, &str)]) -> Result<System, Error> {
    let memory = files
        .iter()
        .fold(Memory::default(), |memory, (name, text)| {
            memory.with(name, text)
        });
    Loader::new(memory).system(files[0].0)
}

fn listed(system: &System, term: &str) -> Vec<String> {
    rewrite(system, term)
        .iter()
        .map(|it| it.to_string())
        .collect()
}

#[test]
fn a_file_may_be_included_with_and_without_a_renaming() {
    let common = "feature x:k = 1, 2. category x:a[k], fas:b. table t = (u, v).
        rule plain: x:a => en:a.
        rule renamed: fas:b(x:a) => en:b.";
    let system = load(&[
        (
            "main.trs",
            r#"from x to en. include "common.trs". include "other.trs" with fas as de."#,
        ),
        ("other.trs", r#"include "common.trs"."#),
        ("common.trs", common),
    ])
    .unwrap();
    assert_eq!(system.rule_count(), 3);
    assert_eq!(
        listed(&system, "en:s(de:b(x:a), fas:b(x:a), x:a)"),
        ["en:s(en:b, en:b, en:a)"]
    );
}

#[test]
fn levels_that_a_renaming_makes_clash_name_the_include() {
    let error = load(&[
        (
            "main.trs",
            "include \"b.trs\".\ninclude \"b.trs\" with de as fr.",
        ),
        ("b.trs", "from de to en. rule de:a => en:a."),
    ])
    .unwrap_err();
    assert_eq!(error.diagnostics().len(), 1);
    assert!(error.to_string().contains("main.trs:2"), "{error}");
}

#[test]
fn every_level_but_the_last_is_a_source() {
    let system = load(&[
        (
            "all.trs",
            r#"from de via fas to en. include "in.trs". include "out.trs"."#,
        ),
        (
            "in.trs",
            "from de to fas. rule de:a => fas:b(fas:c, fas:c). rule de:z => fas:stuck.",
        ),
        (
            "out.trs",
            "from fas to en. rule fas:b(?x...) => en:b(?x...). rule en:c <=> fas:c.",
        ),
    ])
    .unwrap();
    assert_eq!(listed(&system, "de:a"), ["en:b(en:c, en:c)"]);
    assert!(listed(&system, "de:z").is_empty());
    assert!(
        system.report().contains("de:?_ > fas:b = fas:c"),
        "{}",
        system.report()
    );
}

#[test]
fn merging_the_stages_of_a_program_keeps_its_results() {
    let folder = "programs/examples/merging";
    let load = |name| {
        Loader::default()
            .system(format!("{folder}/{name}.trs"))
            .unwrap()
    };
    let [merged, idiom] = ["merged", "idiom"].map(load);
    let program = Program::load(format!("{folder}/stages.toml")).unwrap();
    let mut translated = 0;
    for verb in ["lesen", "haben", "essen"] {
        for object in ["Buch", "Hunger", "Suppe"] {
            let term = format!(
                r#"de:s(de:np[cas=acc]("{object}"), de:v("{verb}"), de:np[cas=nom]("Kind"))"#
            );
            let mut wanted: Vec<String> = Runner::new(&program)
                .run(&term)
                .unwrap()
                .results()
                .collect();
            assert_eq!(listed(&merged, &term), wanted);
            translated += wanted.len();
            if (verb, object) == ("haben", "Hunger") {
                wanted = vec![r#"en:s(en:np("child"), en:vp(en:v("be"), en:ap("hungry")))"#.into()];
            }
            assert_eq!(listed(&idiom, &term), wanted);
        }
    }
    assert_eq!(translated, 4);
}

#[test]
fn parsing_by_rewriting_gives_the_trees_of_the_parser() {
    let grammar = Grammar::load("programs/examples/parsing/grammar.cfg").unwrap();
    let program = Program::load("programs/examples/parsing/program.toml").unwrap();
    for (sentence, count) in [
        ("she saw a saw", 1),
        ("saw she the", 0),
        ("she saw the duck with a saw in the park", 5),
    ] {
        let forest = Parser::new(&grammar).parse(sentence).unwrap();
        let mut trees: Vec<_> = forest
            .trees()
            .map(|tree| tree.unwrap().to_term("syn"))
            .collect();
        trees.sort();
        let words: Vec<String> = sentence
            .split(' ')
            .map(|word| format!("text:word({word:?})"))
            .collect();
        let translation = Runner::new(&program)
            .run(&format!("text:line({})", words.join(", ")))
            .unwrap();
        assert!(
            translation
                .results()
                .eq(trees.iter().map(ToString::to_string)),
            "{sentence}"
        );
        assert_eq!(trees.len(), count);
    }
}
