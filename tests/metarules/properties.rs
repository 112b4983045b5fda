//! Seeded properties of random grammars. `GPSG_CASES` sets how many seeds each tries.

use std::collections::BTreeSet;

use gpsg::Grammar;

use crate::random::{Sample, sample, sentences};
use crate::{counts, gpsg, grammar};

/// The samples that the prover accepts.
fn accepted(first_seed: u64, cases: u64) -> impl Iterator<Item = Sample> {
    let cases = std::env::var("GPSG_CASES").map_or(cases, |cases| cases.parse().unwrap());
    (first_seed..first_seed + cases)
        .map(sample)
        .filter(
            |sample| match Grammar::from_text("g.gpsg", &sample.text()) {
                Ok(_) => true,
                Err(error) => {
                    assert!(error.to_string().contains("may not terminate"), "{error}");
                    false
                }
            },
        )
}

/// The rules of an expansion, without their derivations.
fn rules(expansion: &str) -> BTreeSet<String> {
    let rules = expansion.lines().filter(|line| line.starts_with("rule "));
    rules
        .map(|line| line.split("  #").next().unwrap().to_owned())
        .collect()
}

/// The rules, and those that one step of one metarule gives. Neither the prover nor repeats have a
/// part in this.
fn one_step(sample: &Sample, known: &BTreeSet<String>) -> BTreeSet<String> {
    let known = known.iter().cloned().collect::<Vec<_>>().join("\n");
    let step = |metarule| {
        format!(
            "{}{known}\n{metarule}\nclosure finite.",
            sample.declarations
        )
    };
    sample
        .metarules
        .iter()
        .flat_map(|metarule| rules(&gpsg("expand", &step(metarule), &[], 0).0))
        .collect()
}

#[test]
fn what_terminates_saturates() {
    let mut productive = 0;
    for sample in accepted(0, 100) {
        let text = sample.text();
        let (expansion, _) = gpsg("expand", &text, &["--limit-derived-rules", "20000"], 0);
        if !expansion.starts_with("# An excerpt") {
            let closure = rules(&expansion);
            assert_eq!(one_step(&sample, &closure), closure, "{text}");
            productive += usize::from(expansion.contains("# Derived"));
        }
    }
    assert!(
        productive >= 10,
        "only {productive} samples had derived rules"
    );
}

#[test]
fn a_grammar_and_its_expansion_agree() {
    let (sentences, mut parsed) = (sentences(3), 0);
    for sample in accepted(100_000, 60) {
        let text = sample.text();
        let expected = counts(&grammar(&text), &sentences);
        assert_eq!(
            counts(
                &grammar(&gpsg("expand", &text, &["--max-words", "3"], 0).0),
                &sentences
            ),
            expected,
            "{text}"
        );
        parsed += expected.iter().filter(|count| *count != "0").count();
    }
    assert!(parsed >= 100, "only {parsed} sentences had an analysis");
}

#[test]
fn the_engines_find_the_same_analyses() {
    let sentences = sentences(3);
    for sample in accepted(200_000, 60) {
        let arguments: Vec<&str> = sentences
            .iter()
            .map(String::as_str)
            .chain(["--quiet", "--jobs", "1"])
            .collect();
        assert!(
            gpsg("compare", &sample.text(), &arguments, 0)
                .0
                .starts_with("total: 39 same")
        );
    }
}

/// Where the closure has no end, some rounds of single steps give the short rules, and the excerpt
/// must have them.
#[test]
fn an_endless_closure_has_the_rules_of_single_steps() {
    let mut endless = 0;
    for sample in accepted(300_000, 100) {
        let (expansion, _) = gpsg("expand", &sample.text(), &["--max-words", "3"], 0);
        if !expansion.starts_with("# An excerpt") {
            continue;
        }
        endless += 1;
        let lines = || expansion.lines().filter(|line| line.starts_with("rule "));
        let length = |steps: &str| {
            steps
                .split(", ")
                .map(|run| run.split_once(" x").map_or(1, |run| run.1.parse().unwrap()))
                .sum()
        };
        let within = |rounds: usize| {
            let near = lines().filter(|line| {
                line.split_once("  # ")
                    .map_or(0, |(_, steps)| length(steps))
                    <= rounds
            });
            rules(&near.collect::<Vec<_>>().join("\n"))
        };
        let (excerpt, mut reached) = (rules(&expansion), within(0));
        for round in 1..=3 {
            reached = one_step(&sample, &reached);
            let wrong: Vec<String> = within(round).difference(&reached).cloned().collect();
            assert!(
                wrong.is_empty(),
                "{wrong:?} take more than {round} steps in\n{}",
                sample.text()
            );
        }
        let both = excerpt
            .union(&reached)
            .cloned()
            .collect::<Vec<_>>()
            .join("\n");
        let [excerpt, both] = [expansion, sample.declarations.clone() + &both]
            .map(|text| counts(&grammar(&text), &sentences(3)));
        assert_eq!(excerpt, both, "{}", sample.text());
    }
    assert!(endless >= 5, "only {endless} closures had no end");
}
