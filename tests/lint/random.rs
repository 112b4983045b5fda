//! Holds the warnings on random grammars against the trees that the parser finds.

use std::collections::BTreeSet;

use fastrand::Rng;
use gpsg::{Grammar, Parser};

const WORDS: [&str; 3] = ["x", "y", "z"];

fn category(random: &mut Rng, extras: &[&str]) -> String {
    let mut pick = |options: &[&'static str]| options[random.usize(..options.len())];
    let (name, value, sign) = (
        pick(&["S", "A", "B"]),
        pick(&["", "", "f1", "f2", "F=?v"]),
        pick(&["", "", "+G", "-G"]),
    );
    let features = [value, sign, extras[random.usize(..extras.len())]];
    format!(
        "{name}[{}]",
        features
            .into_iter()
            .filter(|text| !text.is_empty())
            .collect::<Vec<_>>()
            .join(", ")
    )
}

/// One statement a line.
fn grammar(random: &mut Rng) -> String {
    let mut text =
        "category S, A, B. feature F: f1, f2. feature G: bool. feature SLASH: category. \
        head F. agreement G. foot SLASH. start S.\n"
            .to_owned();
    text += [
        "fcr [f1] => [+G].\n",
        "fcr A[-G] => [f2]. total F.\n",
        "lp A < B.\n",
    ][random.usize(..3)];
    for _ in 0..5 {
        let daughters: Vec<String> = (0..[0, 1, 1, 2, 2, 2, 2][random.usize(..7)])
            .map(|_| category(random, &["", "", "", "+head", "+agr", "SLASH=A"]))
            .collect();
        text += &format!(
            "rule {} -> {}.\n",
            category(random, &["", "", "", "SLASH=A"]),
            daughters.join(", ")
        );
    }
    WORDS.iter().fold(text, |text, word| {
        text + &format!("word \"{word}\": {}.\n", category(random, &[""]))
    })
}

#[test]
fn what_is_called_useless_is_in_no_tree_and_endless_counts_are_foretold() {
    let (mut useless, mut endless) = (0, 0);
    for seed in 0..300 {
        let text = grammar(&mut Rng::with_seed(seed));
        let grammar = Grammar::from_text("random.gpsg", &text).unwrap();
        let (mut parser, mut used, mut is_endless) =
            (Parser::new(&grammar), BTreeSet::new(), false);
        for (length, number) in
            (1..=3).flat_map(|length| (0..3usize.pow(length)).map(move |number| (length, number)))
        {
            let words: Vec<&str> = (0..length)
                .map(|place| WORDS[number / 3usize.pow(place) % 3])
                .collect();
            let forest = parser.parse(&words.join(" ")).unwrap();
            is_endless |= forest.count().is_infinite();
            for tree in forest.trees().take(5).map(Result::unwrap) {
                let word_line = |word| {
                    format!(
                        "line {}",
                        8 + WORDS.iter().position(|&known| known == word).unwrap()
                    )
                };
                used.extend(
                    tree.nodes()
                        .filter_map(|node| node.rule().or(node.word().map(word_line))),
                );
            }
        }
        let warnings = grammar.warnings().unwrap();
        let is_about_use = |warning: &&gpsg::Diagnostic| {
            [
                "illegal",
                "can fill",
                "comes down",
                "unreachable",
                "can use",
            ]
            .iter()
            .any(|part| warning.message().contains(part))
        };
        for warning in warnings.iter().filter(is_about_use) {
            assert!(
                !used.contains(&format!("line {}", warning.line().unwrap())),
                "{text}\n{warning}"
            );
            useless += usize::from(!used.is_empty());
        }
        endless += usize::from(is_endless);
        assert!(
            !is_endless
                || warnings
                    .iter()
                    .any(|warning| warning.message().contains("cycle")),
            "{text}"
        );
    }
    assert!(
        useless > 100 && endless > 20,
        "{useless} useless statements, {endless} endless grammars"
    );
}
