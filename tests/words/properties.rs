//! What is generated reads back with the same analysis.

use std::collections::BTreeSet;

use fastrand::Rng;
use gpsg::generation::Generator;
use gpsg::{Grammar, Parser, Tree};

use crate::{ENGINES, grammar, realise};

fn letters(random: &mut Rng, lengths: std::ops::Range<usize>) -> String {
    (0..random.usize(lengths))
        .map(|_| random.choice(['a', 'b', 'é']).unwrap())
        .collect()
}

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn random_form(random: &mut Rng, depth: usize) -> String {
    let piece = |random: &mut Rng| match random.u8(..if depth == 0 { 4 } else { 6 }) {
        0 => format!("\"{}\"", letters(random, 0..3)),
        1 => "p".to_owned(),
        2 | 3 => "stem".to_owned(),
        _ => format!("s{}({})", random.u8(..2), random_form(random, depth - 1)),
    };
    (0..random.u8(1..3))
        .map(|_| piece(random))
        .collect::<Vec<_>>()
        .join(" + ")
}

fn random_paradigms(random: &mut Rng) -> String {
    let mut text = "paradigm n(p = stem): stem: [F=0]".to_owned();
    for cell in 1..4 {
        text += &format!("; {}: [F={cell}]", random_form(random, 2));
    }
    for spelling in 0..2 {
        let replacement = |random: &mut Rng| {
            let (start, end) = (pick(random, &["", "", "^"]), pick(random, &["", "$"]));
            format!(
                "{start}\"{}\"{end} => \"{}\"",
                letters(random, 0..3),
                letters(random, 0..3)
            )
        };
        text += &format!(
            ". spelling s{spelling}: {}, {}",
            replacement(random),
            replacement(random)
        );
    }
    for _ in 0..4 {
        let argument = if random.bool() {
            format!("(\"{}\")", letters(random, 0..3))
        } else {
            String::new()
        };
        text += &format!(". stem \"{}\": N n{argument}", letters(random, 1..5));
    }
    text + "."
}

fn random_suffixes(random: &mut Rng) -> String {
    let mut text = r#"letters V: "aé". letters Any: V, "b"."#.to_owned();
    for _ in 0..3 {
        let after = pick(
            random,
            &[
                "",
                "after V",
                "after \"a\" \"b\"*",
                "after \"b\" +",
                "after ^ (V)",
            ],
        );
        let before = pick(
            random,
            &[
                "",
                "before V",
                "before +",
                "before \"b\"* + V",
                "before Any +",
            ],
        );
        let to = if random.u8(..5) == 0 {
            "twice".to_owned()
        } else {
            format!("\"{}\"", letters(random, 0..3))
        };
        text += &format!(
            " sound \"{}\" => {to} {after} {before}.",
            letters(random, 0..3)
        );
    }
    let [a, b, c, d] = [(); 4].map(|()| letters(random, 0..3));
    text += &format!(
        r#" suffixes n: "{a}": [F=0] then m; "{b}": [F=1] then m. suffixes m: "": [G=0]; "{c}": [G=1]; "{d}": => N[F=2, G=2]."#
    );
    for _ in 0..3 {
        text += &format!(" stem \"{}\": N n.", letters(random, 1..5));
    }
    text
}

fn analysis(tree: &Tree) -> Vec<[String; 3]> {
    let leaves = tree.nodes().filter(|node| node.word().is_some());
    leaves
        .map(|it| {
            [
                it.word().unwrap().to_owned(),
                it.stem().unwrap().to_owned(),
                it.label(),
            ]
        })
        .collect()
}

fn analyses(parser: &mut Parser, text: &str) -> BTreeSet<Vec<[String; 3]>> {
    parser
        .parse(text)
        .unwrap()
        .trees()
        .map(|tree| analysis(&tree.unwrap()))
        .collect()
}

/// Listing runs the rules forwards alone, so it is the measure for analysis, which searches.
#[test]
fn a_word_has_exactly_the_entries_that_the_rules_give() {
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        let has_paradigms = seed % 2 == 0;
        let rules = if has_paradigms {
            random_paradigms(random)
        } else {
            random_suffixes(random)
        };
        let text = format!("category N. feature F, G: 0, 1, 2, 3. start N. {rules}");
        let whole = grammar(&text);
        let listed = whole.entries().map(|it| [it.word, it.stem, it.category]);
        let listed: BTreeSet<[String; 3]> = listed.collect();
        // A grammar of its own has inflected nothing yet.
        let fresh = grammar(&text);
        let mut parser = Parser::new(&fresh);
        let strangers: Vec<String> = (0..10).map(|_| letters(random, 1..6)).collect();
        for word in listed.iter().map(|[word, ..]| word).chain(&strangers) {
            let mut found: BTreeSet<_> =
                analyses(&mut parser, word).into_iter().flatten().collect();
            let wanted: BTreeSet<_> = listed.iter().filter(|it| it[0] == *word).cloned().collect();
            // Of derived stems, only a sample is listed.
            found.retain(|it| has_paradigms || !it[2].contains("G=2") || wanted.contains(it));
            assert_eq!(found, wanted, "{word} in {text}");
        }
    }
}

#[test]
fn random_words_read_back_with_and_without_spaces() {
    const TEXT: &str = r#"
        text capital after ".". text attach ".", ")", "\"". text open "(", "\"". text enclitic "'s", "'".
        elision "l'" of "le" before "o". variant "an" of "a" before "o", "l'".
        contraction obligatory "au": "a", "le". contraction obligatory "xyz": "x", "x", "x".
        contraction "ax": "a", "x"."#;
    let words = [
        "a", "a", "le", "le", "on", "x", "x", "x y", "on's", "'s", "'", ".", "(", ")", "\"",
    ];
    let quoted = |word: &str| format!("\"{}\"", word.replace('"', "\\\""));
    let lexicon = format!("word {}: W.", words.map(quoted).join(", "));
    for seed in 0..400 {
        let random = &mut Rng::with_seed(seed);
        let chosen: Vec<&str> = (0..random.u8(1..7)).map(|_| pick(random, &words)).collect();
        let spaces = if seed % 2 == 0 { "" } else { "text unspaced." };
        let both = grammar(&format!(
            "category S, W. start S. rule S -> {}. {lexicon} {TEXT} {spaces}",
            vec!["W"; chosen.len()].join(" ")
        ));
        let children: Vec<String> = chosen
            .iter()
            .map(|word| format!("x:W({})", quoted(word)))
            .collect();
        let term =
            gpsg::rewriting::Term::parse(&format!("x:S({})", children.join(", ")), both.limits())
                .unwrap();
        // The first sentence has the words in the order of the term.
        let text = Generator::new(&both)
            .realise(&term)
            .unwrap()
            .sentences
            .remove(0);
        let read = analyses(
            &mut Parser::new(&both).engine(ENGINES[seed as usize / 2 % 2]),
            &text,
        );
        let is_same =
            |analysis: &Vec<[String; 3]>| analysis.iter().map(|[word, ..]| word).eq(&chosen);
        assert!(read.iter().any(is_same), "{chosen:?} as {text:?} {spaces}");
    }
}

fn term(node: gpsg::Node) -> String {
    let features = node.features().filter(|(name, _)| *name != "agr");
    let features: Vec<String> = features
        .map(|(name, value)| format!("{name}={value}"))
        .collect();
    let children: Vec<String> = match node.stem() {
        Some(stem) => vec![format!("{stem:?}")],
        None => node
            .children()
            .filter(|it| !it.name().is_empty())
            .map(term)
            .collect(),
    };
    format!(
        "x:{}[{}]({})",
        node.feature("cat").unwrap(),
        features.join(", "),
        children.join(", ")
    )
}

#[test]
fn a_sentence_of_a_teaching_grammar_comes_back_from_its_analysis() {
    for name in ["turkish", "french", "japanese"] {
        let teaching = Grammar::bundled(name).unwrap();
        let generator = Generator::new(&teaching);
        for (index, sentence) in generator.random(1).take(30).enumerate() {
            let sentence = sentence.unwrap();
            let forest = Parser::new(&teaching)
                .engine(ENGINES[index % 2])
                .parse(&sentence)
                .unwrap();
            let first = forest.trees().next();
            let tree = first.unwrap_or_else(|| panic!("{sentence}")).unwrap();
            let again = realise(&teaching, "Top", &term(tree.root()));
            assert!(
                again.contains(&sentence),
                "{sentence} came back as {again:?}"
            );
        }
    }
}
