//! Systems over several levels, and files that are included with renamings.

use gpsg::files::Memory;
use gpsg::rewriting::System;
use gpsg::{Error, Loader};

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
