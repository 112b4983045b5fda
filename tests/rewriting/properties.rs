//! The engine against the naive interpreter. `GPSG_CASES` sets the number of seeds for each test.

use std::collections::BTreeSet;

use gpsg::Limits;
use gpsg::rewriting::{System, Term};

use crate::naive::{Naive, Rule, Tally, Tree};
use crate::naive_grammar::Grammar;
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

pub fn cases() -> u64 {
    std::env::var("GPSG_CASES").map_or(80, |cases| cases.parse().unwrap())
}

fn load(rules: &[Rule]) -> Result<System, gpsg::Error> {
    let text = format!("from de to en.\n{}", write_rules(rules).concat());
    System::parse("test.trs", &text, &Limits::default())
}

/// Leaves out each rule with which the prover refuses those before it.
fn provable(rules: Vec<Rule>) -> Vec<Rule> {
    let mut kept = Vec::new();
    for rule in rules {
        kept.push(rule);
        if load(&kept).is_err() {
            kept.pop();
        }
    }
    kept
}

fn agree(forms: Forms) -> Tally {
    let cases = cases();
    let (mut tally, mut compared, mut ambiguous) = (Tally::default(), 0, 0);
    for seed in 0..cases {
        let mut generator = Generator::new(seed, forms);
        let tree = generator.term();
        let mut rules = generator.system(&tree);
        if forms.growth {
            rules = provable(rules);
        }
        let mut naive = Naive::new(&rules, 3000);
        let Some(mut wanted) = naive.results(&tree).filter(|_| !naive.looks_into_links) else {
            continue;
        };
        let (mut lines, term) = (write_rules(&rules), write_tree(&tree, &mut BTreeSet::new()));
        if forms.target_grammar {
            let grammar = Grammar::random(&mut fastrand::Rng::with_seed(seed));
            let before = wanted.len();
            wanted.retain(|tree| grammar.has(tree));
            tally.filtered += usize::from((1..before).contains(&wanted.len()));
            lines.extend(grammar.lines());
        }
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
        compared > cases / 3
            && (forms.sparse || forms.target_grammar || (ambiguous > 10 && tally.waits > 3)),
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
        ..Forms::default()
    });
}

#[test]
fn rules_that_await_finished_terms() {
    agree(Forms {
        awaiting: true,
        runs: true,
        ..Forms::default()
    });
}

#[test]
fn defaults_that_wait_for_each_other_and_for_finished_terms() {
    let tally = agree(Forms {
        awaiting: true,
        rivalry: true,
        ..Forms::default()
    });
    assert!(tally.deadlocks > 3, "too tame: {tally:?}");
}

#[test]
fn chains() {
    agree(Forms {
        chains: true,
        runs: true,
        ..Forms::default()
    });
}

#[test]
fn comparisons() {
    agree(Forms {
        features: true,
        comparisons: true,
        ..Forms::default()
    });
}

#[test]
fn chains_whose_links_differ() {
    agree(Forms {
        chains: true,
        features: true,
        comparisons: true,
        ..Forms::default()
    });
}

#[test]
fn level_grammars() {
    let tally = agree(Forms {
        target_grammar: true,
        features: true,
        runs: true,
        ..Forms::default()
    });
    assert!(tally.filtered > 3, "too tame: {tally:?}");
}

#[test]
fn steps_without_rivals() {
    agree(Forms {
        sparse: true,
        features: true,
        comparisons: true,
        runs: true,
        growth: true,
        ..Forms::default()
    });
}

#[test]
fn rules_that_need_a_precedence() {
    agree(Forms {
        growth: true,
        features: true,
        ..Forms::default()
    });
}

#[test]
fn alternatives_in_the_input_give_what_each_gives() {
    let forms = Forms {
        features: true,
        runs: true,
        repeats: true,
        unordered: true,
        awaiting: true,
        ..Forms::default()
    };
    let mut unions = 0;
    for seed in 0..cases() {
        let mut generator = Generator::new(
            seed,
            Forms {
                fresh: seed % 4 == 0,
                ..forms
            },
        );
        let tree = generator.term();
        let system = load(&generator.system(&tree)).unwrap();
        let (text, unpacked) =
            with_alternatives(&tree, &mut generator, &mut fastrand::Rng::with_seed(seed));
        if unpacked.len() > 16 {
            continue;
        }
        let each: Vec<BTreeSet<Term>> = unpacked
            .iter()
            .map(|tree| {
                rewrite(&system, &write_tree(tree, &mut BTreeSet::new()))
                    .iter()
                    .collect()
            })
            .collect();
        let wanted: BTreeSet<Term> = each.iter().flatten().cloned().collect();
        let results = rewrite(&system, &text);
        assert!(
            results.iter().eq(wanted.iter().cloned()),
            "seed {seed}: {text}"
        );
        assert_eq!(
            results.count().to_u64(),
            Some(wanted.len() as u64),
            "seed {seed}"
        );
        if let Some(last) = wanted.last() {
            results
                .derivation(last)
                .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        }
        unions += usize::from(each.iter().all(|one| one.len() < wanted.len()));
    }
    assert!(unions > 10, "too tame: {unions}");
}

/// The text of the tree with alternatives for some of its parts, and the trees that it stands for.
fn with_alternatives(
    tree: &Tree,
    generator: &mut Generator,
    rng: &mut fastrand::Rng,
) -> (String, Vec<Tree>) {
    let bare = Tree {
        children: Vec::new(),
        ..tree.clone()
    };
    let mut text = write_tree(&bare, &mut BTreeSet::new());
    let mut trees = vec![bare];
    for (index, child) in tree.children.iter().enumerate() {
        let (inner, children) = with_alternatives(child, generator, rng);
        text += &format!("{}{inner}", if index == 0 { "(" } else { ", " });
        let with = |tree: &Tree, child: &Tree| Tree {
            children: [&tree.children[..], std::slice::from_ref(child)].concat(),
            ..tree.clone()
        };
        trees = trees
            .iter()
            .flat_map(|tree| children.iter().map(move |child| with(tree, child)))
            .collect();
    }
    if !tree.children.is_empty() {
        text += ")";
    }
    if rng.u8(..100) < 25 {
        trees.push(generator.tree(rng.usize(..2)));
        text += &format!(
            " | {}",
            write_tree(&trees[trees.len() - 1], &mut BTreeSet::new())
        );
    }
    (text, trees)
}

/// Whether one of some random derivations, which heed no default, comes round or runs on and on.
fn runs_away(rules: &[Rule], tree: &Tree, rng: &mut fastrand::Rng) -> bool {
    (0..6).any(|_| {
        let mut tree = tree.clone();
        let mut seen = BTreeSet::new();
        while seen.len() < 120 && seen.insert(tree.clone()) {
            let steps: Vec<Tree> = rules
                .iter()
                .flat_map(|rule| rule.steps_alone(&tree))
                .collect();
            match rng.choice(steps) {
                Some(next) => tree = next,
                None => return false,
            }
        }
        true
    })
}

#[test]
fn what_the_prover_accepts_terminates() {
    let forms = Forms {
        growth: true,
        sparse: true,
        features: true,
        comparisons: true,
        chains: true,
        runs: true,
        ..Forms::default()
    };
    let mut by_precedence = 0;
    let mut caught = 0;
    for seed in 0..6 * cases() {
        let mut generator = Generator::new(seed, forms);
        let tree = generator.term();
        let mut rules = generator.system(&tree);
        // The last resorts would end every derivation early.
        rules.retain(|rule| !write_rules(std::slice::from_ref(rule))[0].contains("?all"));
        let rng = &mut fastrand::Rng::with_seed(seed);
        match load(&rules) {
            Ok(system) => {
                assert!(
                    !runs_away(&rules, &tree, rng),
                    "seed {seed}\n{}",
                    write_rules(&rules).concat()
                );
                by_precedence += usize::from(system.report().contains("precedence"));
            }
            Err(_) if caught < 5 => caught += usize::from(runs_away(&rules, &tree, rng)),
            Err(_) => {}
        }
    }
    assert!(
        by_precedence > 40 && caught == 5,
        "too tame: {by_precedence} proofs, {caught} loops"
    );
}
