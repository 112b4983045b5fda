//! The engine against the naive interpreter. `GPSG_CASES` sets the number of seeds for each test.

use std::collections::BTreeSet;

use gpsg::rewriting::Term;

use crate::naive::{Naive, Tally, Tree};
use crate::random::{Forms, Generator, write_rules, write_tree};
use crate::{rewrite, system};

fn unfold(term: &Term) -> Tree {
    Tree {
        level: ["de", "en"]
            .into_iter()
            .find(|&level| term.level() == Some(level))
            .unwrap_or(""),
        name: term.name().into(),
        features: term
            .features()
            .map(|(name, value)| (name.into(), value.into()))
            .collect(),
        children: term.children().iter().map(unfold).collect(),
        ..Tree::default()
    }
}

fn show(trees: &BTreeSet<Tree>) -> Vec<String> {
    trees
        .iter()
        .take(3)
        .map(|tree| write_tree(tree, &mut BTreeSet::new()))
        .collect()
}

fn agree(forms: Forms) -> Tally {
    let cases = std::env::var("GPSG_CASES").map_or(80, |cases| cases.parse().unwrap());
    let (mut tally, mut compared, mut ambiguous) = (Tally::default(), 0, 0);
    for seed in 0..cases {
        let mut generator = Generator::new(seed, forms);
        let tree = generator.term();
        let rules = generator.system(&tree);
        let mut naive = Naive::new(&rules, 3000);
        let Some(wanted) = naive.results(&tree) else {
            continue;
        };
        let (mut lines, term) = (write_rules(&rules), write_tree(&tree, &mut BTreeSet::new()));
        let case = format!("seed {seed}\n{}{term}", lines.concat());

        let results = rewrite(&system(&lines.concat()), &term);
        let listed: Vec<Term> = results.iter().collect();
        let found: BTreeSet<Tree> = listed.iter().map(unfold).collect();
        assert!(
            found == wanted,
            "{case}\nmissing: {:#?}\nextra: {:#?}",
            show(&(&wanted - &found)),
            show(&(&found - &wanted))
        );
        assert!(
            listed.is_sorted_by(|a, b| a < b),
            "each once, in order: {case}"
        );
        assert_eq!(
            results.count().to_u64(),
            Some(listed.len() as u64),
            "{case}"
        );
        assert_eq!(results.why_none().is_some(), listed.is_empty(), "{case}");

        fastrand::Rng::with_seed(seed).shuffle(&mut lines);
        let shuffled: Vec<Term> = rewrite(&system(&lines.concat()), &term).iter().collect();
        assert_eq!(shuffled, listed, "{case}");

        if let Some(result) = listed.last() {
            let steps = results
                .derivation(result)
                .unwrap_or_else(|error| panic!("{error}\n{case}"));
            let mut before = tree.clone();
            for step in steps.iter().filter(|_| !forms.sharing) {
                let taken = (step.rule[1..].parse().unwrap(), unfold(&step.term));
                assert!(
                    naive.steps(&before).contains(&taken),
                    "{step:?} is no step: {case}"
                );
                before = taken.1;
            }
            assert!(
                steps.last().is_none_or(|step| step.term == *result),
                "{case}"
            );
        }
        tally.waits += usize::from(naive.tally.waits > 0);
        tally.deadlocks += usize::from(naive.tally.deadlocks > 0);
        compared += 1;
        ambiguous += usize::from(listed.len() > 1);
    }
    println!("{compared} of {cases} cases compared: {ambiguous} ambiguous, {tally:?}");
    assert!(
        ambiguous > 10 && tally.waits > 3,
        "too tame: {ambiguous} ambiguous, {tally:?}"
    );
    tally
}

#[test]
fn plain_patterns() {
    agree(Forms::default());
}

#[test]
fn defaults_that_wait_for_each_other() {
    let tally = agree(Forms {
        rivalry: true,
        ..Forms::default()
    });
    assert!(tally.deadlocks > 3, "too tame: {tally:?}");
}

#[test]
fn runs_and_features() {
    agree(Forms {
        runs: true,
        features: true,
        ..Forms::default()
    });
}

#[test]
fn repeated_and_copied_variables() {
    agree(Forms {
        repeats: true,
        ..Forms::default()
    });
}

#[test]
fn unordered_children() {
    agree(Forms {
        runs: true,
        unordered: true,
        ..Forms::default()
    });
}

#[test]
fn fresh_constants() {
    agree(Forms {
        fresh: true,
        ..Forms::default()
    });
}

#[test]
fn shared_nodes() {
    agree(Forms {
        sharing: true,
        ..Forms::default()
    });
}

#[test]
fn all_together() {
    agree(Forms {
        runs: true,
        features: true,
        repeats: true,
        unordered: true,
        fresh: true,
        sharing: true,
        rivalry: false,
    });
}
