//! The bundled grammars and programs.

use std::path::Path;

use gpsg::program::{Program, Runner};
use gpsg::{Count, Engine, Grammar, Parser, Suite};

fn suite(folder: &str, name: &str) -> Suite {
    Suite::load(Path::new(folder).join(name).with_extension("suite")).unwrap()
}

fn passes_its_suite(name: &str, engine: Engine) {
    let grammar = Grammar::bundled(name).unwrap();
    let mut parser = Parser::new(&grammar).engine(engine);
    for case in suite("grammars", name).cases() {
        let forest = parser.parse(&case.sentence).unwrap();
        assert!(
            case.expectation.is_met_by(forest.count()),
            "{name}.suite:{}: found {}",
            case.line,
            forest.count()
        );
    }
}

#[test]
fn german_passes_its_suite() {
    passes_its_suite("german", Engine::Datalog);
}

#[test]
fn german_passes_its_suite_with_the_procedural_engine() {
    passes_its_suite("german", Engine::Procedural);
}

#[test]
fn the_other_grammars_pass_their_suites() {
    for name in ["english", "tiny", "metarules", "semantics"] {
        [Engine::Datalog, Engine::Procedural]
            .into_iter()
            .for_each(|engine| passes_its_suite(name, engine));
    }
}

/// At least 90% of the good sentences of the source's small grammar translate, and each first
/// result parses in the target grammar.
fn covers(program: &str, source: &str, target: &str) {
    let program = Program::bundled(program).unwrap();
    // Some function words, titles and abbreviations have no translation.
    for warning in program.warnings() {
        assert!(warning.message().contains("has no pair"), "{warning}");
    }
    let target = Grammar::bundled(target).unwrap();
    let mut runner = Runner::new(&program).max(1);
    let mut parser = Parser::new(&target);
    let cases = suite("grammars/v1", source);
    let good: Vec<&str> = cases
        .cases()
        .iter()
        .filter(|case| !case.expectation.is_met_by(&Count::from(0)))
        .map(|case| &*case.sentence)
        .collect();
    let mut failed = Vec::new();
    for &sentence in &good {
        let translation = runner.run(sentence).unwrap();
        failed.extend(
            translation
                .failed_stage()
                .map(|stage| format!("{stage}: {sentence}")),
        );
        for result in translation.results() {
            assert!(
                !parser.parse(&result).unwrap().count().is_zero(),
                "{sentence} gives {result}"
            );
        }
    }
    println!(
        "{} of {} translate, and these do not: {failed:#?}",
        good.len() - failed.len(),
        good.len()
    );
    assert!(good.len() >= 200 && failed.len() * 10 <= good.len());
}

#[test]
fn de_en_covers_the_german_suite() {
    covers("de-en", "german", "english");
}

#[test]
fn en_de_covers_the_english_suite() {
    covers("en-de", "english", "german");
}

fn snapshot(name: &str, text: &str) {
    insta::with_settings!({ snapshot_path => "../../snapshots/translation", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, text);
    });
}

#[test]
fn the_programs_translate_their_samples() {
    for name in ["de-en", "en-de", "de-concepts"] {
        let program = Program::bundled(name).unwrap();
        let mut runner = Runner::new(&program).max(3);
        let mut text = String::new();
        for case in suite("programs", name).cases() {
            let results: String = runner
                .run(&case.sentence)
                .unwrap()
                .results()
                .map(|result| format!("  {result}\n"))
                .collect();
            text += &format!("{}\n{results}", case.sentence);
        }
        snapshot(name, &text);
    }
}

#[test]
fn derivations_level_by_level() {
    let cases = [
        ("schwimmen", "de-en", "Das Holz schwimmt."),
        ("gefallen", "de-en", "Das Buch gefällt dem Kind."),
        ("gern", "de-en", "Hans liest gern."),
        (
            "separable_verb",
            "en-de",
            "I believe that Hans calls the woman.",
        ),
        (
            "concepts",
            "de-concepts",
            "Der Generator erzeugt einen Satz.",
        ),
    ];
    for (name, program, sentence) in cases {
        let program = Program::bundled(program).unwrap();
        let trace = Runner::new(&program)
            .trace(true)
            .max(1)
            .run(sentence)
            .unwrap()
            .to_string();
        // An unnamed rule is known by its line, which any new word would move.
        let stable: Vec<&str> = trace
            .split(".trs:")
            .enumerate()
            .map(|(index, part)| part.trim_start_matches(|c: char| index > 0 && c.is_ascii_digit()))
            .collect();
        snapshot(&format!("derivation_{name}"), &stable.join(".trs"));
    }
}
