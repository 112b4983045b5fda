use gpsg::files::{Disk, Memory, Recording};
use gpsg::program::{Action, Runner};
use gpsg::{ErrorKind, Limits, Loader, Parser};

fn program(version: &str, grammar: &str) -> String {
    format!("{version}\n[[stage]]\nname = 'syntax'\nparse = '{grammar}'")
}

#[test]
fn a_program_and_all_that_it_names_come_from_memory() {
    let stages = r#"
        [[stage]]
        name = "a"
        parse = "../g.gpsg"
        [[stage]]
        name = "b"
        rewrite = "rules/main.trs"
        [[stage]]
        name = "text"
        generate = "../g.gpsg""#;
    let files = Memory::new()
        .with("p/swap.toml", stages)
        .with("g.gpsg", r#"category S. start S. include "./words.gpsg"."#)
        .with("words.gpsg", r#"word "yes", "no": S."#)
        .with(
            "p/rules/main.trs",
            r#"from a to b. include "../pairs.trs"."#,
        )
        .with("p/pairs.trs", r#"rule a:S("yes") => b:S("no")."#);
    let program = Loader::new(files).program("p/swap.toml").unwrap();
    let results: Vec<String> = Runner::new(&program)
        .run("yes")
        .unwrap()
        .results()
        .collect();
    assert_eq!(results, ["no"]);
}

#[test]
fn memory_alone_never_reads_the_disk_but_has_the_bundled_files() {
    let loader = Loader::new(Memory::new());
    assert_eq!(
        loader.grammar("grammars/tiny.gpsg").unwrap_err().kind(),
        ErrorKind::Io
    );
    assert!(loader.grammar("tiny").is_ok());
}

#[test]
fn a_file_in_memory_hides_the_one_behind_it() {
    let folder = tempfile::tempdir().unwrap();
    let [main, words] = ["main.gpsg", "words.gpsg"].map(|name| folder.path().join(name));
    std::fs::write(&main, r#"category S. start S. include "words.gpsg"."#).unwrap();
    std::fs::write(&words, r#"word "saved": S."#).unwrap();
    let unsaved = Memory::over(Disk).with(&words, r#"word "unsaved": S."#);
    let grammar = Loader::new(unsaved).grammar(&main).unwrap();
    assert_eq!(grammar.words().collect::<Vec<_>>(), ["unsaved"]);
}

#[test]
fn bytes_in_memory_are_decoded_and_bounded_as_on_the_disk() {
    let text = "\u{feff}S -> 'é'".encode_utf16().flat_map(u16::to_le_bytes);
    let loader = Loader::new(Memory::new().with("g.cfg", text.collect::<Vec<u8>>()));
    assert_eq!(
        loader.grammar("g.cfg").unwrap().words().collect::<Vec<_>>(),
        ["é"]
    );
    let mut limits = Limits::default();
    limits.file_size = 5;
    assert_eq!(
        loader
            .with_limits(&limits)
            .grammar("g.cfg")
            .unwrap_err()
            .kind(),
        ErrorKind::Limit
    );
}

#[test]
fn a_recording_notices_a_missing_file_that_appears_and_a_file_that_grows() {
    let folder = tempfile::tempdir().unwrap();
    let [main, words] = ["main.gpsg", "words.gpsg"].map(|name| folder.path().join(name));
    std::fs::write(&main, r#"category S. start S. include "words.gpsg"."#).unwrap();
    let recording = Recording::new(Disk);
    let loader = Loader::new(recording.clone());
    assert!(loader.grammar(&main).is_err() && !recording.has_changed());

    std::fs::write(&words, r#"word "a": S."#).unwrap();
    assert!(recording.has_changed());
    assert!(loader.grammar(&main).is_ok() && !recording.has_changed());

    std::fs::write(&words, r#"word "a": S. word "b": S."#).unwrap();
    assert!(recording.has_changed());
    let as_it_was = Loader::new(recording.to_memory()).grammar(&main).unwrap();
    assert!(
        Parser::new(&as_it_was)
            .parse("b")
            .unwrap()
            .count()
            .is_zero()
    );
}

#[test]
fn a_program_of_version_1_keeps_the_grammar_of_its_time() {
    let grammar_of = |version: &str, name: &str| {
        let files = Memory::new().with("p.toml", program(version, name));
        let program = Loader::new(files).program("p.toml").unwrap();
        let Action::Parse(grammar) = &program.stages()[0].action else {
            panic!()
        };
        grammar.name().replace('\\', "/")
    };
    for version in ["", "version = 1"] {
        assert!(grammar_of(version, "german").ends_with("grammars/v1/german.gpsg"));
        assert!(grammar_of(version, "english").ends_with("grammars/v1/english.gpsg"));
        assert!(grammar_of(version, "tiny").ends_with("grammars/tiny.gpsg"));
    }
    assert!(grammar_of("version = 2", "english").ends_with("grammars/english.gpsg"));
    assert!(grammar_of("version = 2", "english-v1").ends_with("grammars/v1/english.gpsg"));
}

const BASE: &str = r#"
    [[stage]]
    name = "a"
    parse = "g.gpsg"
    [[stage]]
    name = "b"
    rewrite = "swap.trs"
    [[stage]]
    name = "text"
    generate = "g.gpsg""#;

fn extending(extension: &str) -> Result<gpsg::program::Program, gpsg::Error> {
    let files = Memory::new()
        .with("base/p.toml", BASE)
        .with(
            "base/g.gpsg",
            r#"category S. start S. word "yes", "no": S."#,
        )
        .with(
            "base/swap.trs",
            r#"from a to b. rule a:S("yes") => b:S("no")."#,
        )
        .with("up.gpsg", r#"word "up": S."#)
        .with("down.gpsg", r#"word "down": S."#)
        .with("pair.trs", r#"rule a:S("up") => b:S("down")."#)
        .with("same.trs", "from a to b. rule a:S(?w) => b:S(?w).")
        .with("middle.toml", "extends = 'base/p.toml'\nadd.a = 'up.gpsg'")
        .with("mine.toml", extension);
    Loader::new(files).program("mine.toml")
}

fn translate(program: &gpsg::program::Program, sentence: &str) -> Vec<String> {
    Runner::new(program)
        .run(sentence)
        .unwrap()
        .results()
        .collect()
}

#[test]
fn a_stage_of_the_same_name_replaces_the_inherited_one() {
    let program = extending("extends = 'base/p.toml'\n[[stage]]\nname = 'b'\nrewrite = 'same.trs'");
    assert_eq!(translate(&program.unwrap(), "yes"), ["yes"]);
}

#[test]
fn a_bad_extension_is_named_with_its_line() {
    for (text, cause, line) in [
        ("extends = 'mine.toml'", "mine.toml extends itself", 1),
        ("extends = 'de-ne'", "did you mean `de-en`?", 1),
        ("extends = 'up.gpsg'", "up.gpsg is not a program", 1),
        (
            "extends = 'middle.toml'\n[add]\ntxet = 'up.gpsg'",
            "did you mean `text`?",
            3,
        ),
        (
            "extends = 'middle.toml'\n[add]\ntext = 'lost.gpsg'",
            "cannot read lost.gpsg",
            3,
        ),
        (
            "extends = 'middle.toml'\n[add]\ntext = 3",
            "the name of a file",
            3,
        ),
    ] {
        let error = extending(text).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
        assert_eq!(error.diagnostics()[0].line(), Some(line), "{error}");
    }
}

#[test]
fn bundled_grammars_and_systems_are_included_by_their_bare_names() {
    let files = Memory::new()
        .with("deep/my.gpsg", r#"include "tiny". word "Kim": NP[sg]."#)
        .with(
            "my.trs",
            r#"include "schwimmen". rule de:np("Kork") => en:np("cork")."#,
        );
    let loader = Loader::new(files);
    let grammar = loader.grammar("deep/my.gpsg").unwrap();
    assert_eq!(
        Parser::new(&grammar)
            .parse("she sees Kim")
            .unwrap()
            .count()
            .to_u64(),
        Some(1)
    );
    let rules = |name| loader.system(name).unwrap().rule_count();
    assert_eq!(rules("my.trs"), rules("schwimmen") + 1);
}

#[test]
fn the_copy_of_a_bundled_program_runs_without_the_bundle() {
    let copy = gpsg::files::BundledCopy::of("de-concepts").unwrap();
    let program = Loader::new(copy.files).program(copy.main).unwrap();
    assert!(!program.source_grammar().unwrap().name().contains("bundled"));
    assert!(!translate(&program, "Der Generator erzeugt einen Satz.").is_empty());
}

#[test]
fn a_program_adds_to_the_stages_of_the_one_that_it_extends() {
    let program =
        extending("extends = 'middle.toml'\n[add]\nb = 'pair.trs'\ntext = ['down.gpsg']").unwrap();
    assert_eq!(translate(&program, "up"), ["down"]);
    assert_eq!(translate(&program, "yes"), ["no"]);
    // Two stages name one file, and each has only its own additions.
    assert_eq!(
        Runner::new(&program).run("down").unwrap().failed_stage(),
        Some("a")
    );
}
