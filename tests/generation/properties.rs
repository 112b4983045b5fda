//! The generator against the parser, on random grammars. `GPSG_SEEDS` sets how many are tried.

use gpsg::generation::Generator;
use gpsg::program::Runner;
use gpsg::{Grammar, Limits, Parser};

use crate::random::{self, WORDS};
use crate::{first, parses, parsing_program, terms};

const LONGEST: usize = 4;

fn grammars(usual: u64) -> impl Iterator<Item = (String, Grammar)> {
    let seeds = std::env::var("GPSG_SEEDS").map_or(usual, |seeds| seeds.parse().unwrap());
    let texts = (0..seeds).flat_map(|seed| [random::gpsg(seed), random::nltk(seed)]);
    let mut limits = Limits::default();
    limits.chart_size = 100_000;
    let grammars = texts.filter_map(move |text| {
        Some((
            Grammar::from_text_with("random", &text, &limits).ok()?,
            text,
        ))
    });
    // Daughters that are starred and empty can pile up constraints without end, which stops the
    // parser too.
    let grammars = grammars.filter(|(grammar, _)| Parser::new(grammar).parse("").is_ok());
    // A test that fails shows what it has printed, so its grammar is the last one there.
    grammars
        .map(|(grammar, text)| (text, grammar))
        .inspect(|(text, _)| println!("{text}"))
}

/// Shortest first, and then in alphabetical order.
fn all_strings() -> Vec<String> {
    let longer = |strings: &Vec<String>| {
        Some(
            strings
                .iter()
                .flat_map(|string| WORDS.map(|word| format!("{string} {word}").trim().to_owned()))
                .collect(),
        )
    };
    std::iter::successors(Some(vec![String::new()]), longer)
        .take(LONGEST + 1)
        .flatten()
        .collect()
}

#[test]
fn the_listing_is_what_parses_of_all_strings() {
    let (mut inhabited, mut finite, mut limited) = (0, 0, 0);
    for (text, grammar) in grammars(120) {
        let mut parser = Parser::new(&grammar);
        let expected: Vec<String> = all_strings()
            .into_iter()
            .filter(|string| parses(&mut parser, string))
            .collect();
        assert_eq!(
            first(
                Generator::new(&grammar).max_words(LONGEST).sentences(),
                usize::MAX
            ),
            expected,
            "{text}"
        );
        // With no bound it goes on, or ends by itself. Starred heads can pile up constraints until
        // a limit does.
        let Ok(listed) = Generator::new(&grammar)
            .sentences()
            .take(expected.len() + 3)
            .collect::<Result<Vec<_>, _>>()
        else {
            limited += 1;
            continue;
        };
        assert_eq!(listed[..expected.len()], expected, "{text}");
        for sentence in &listed[expected.len()..] {
            assert!(
                sentence.split(' ').count() > LONGEST && parses(&mut parser, sentence),
                "{sentence}\n{text}"
            );
        }
        inhabited += usize::from(!listed.is_empty());
        finite += usize::from(!listed.is_empty() && listed.len() == expected.len());
    }
    assert!(
        finite > 20 && inhabited > finite + 20,
        "{inhabited} languages, {finite} of them finite"
    );
    assert!(limited * 100 <= inhabited, "{limited} reach a limit");
}

#[test]
fn what_is_drawn_parses_and_only_an_empty_language_gives_nothing() {
    for (seed, (text, grammar)) in (0..).zip(grammars(50)) {
        let (generator, mut parser) =
            (Generator::new(&grammar).max_words(6), Parser::new(&grammar));
        let drawn = first(generator.random(seed), 4);
        assert_eq!(
            drawn.len(),
            4 * first(generator.sentences(), 1).len(),
            "{text}"
        );
        for sentence in drawn {
            assert!(
                sentence.split(' ').count() <= 6 && parses(&mut parser, &sentence),
                "{sentence}\n{text}"
            );
        }
    }
}

#[test]
fn each_parse_realises_its_sentence_and_what_is_realised_parses() {
    let (folder, mut checked) = (tempfile::tempdir().unwrap(), 0);
    let path = folder.path().join("random");
    for (text, grammar) in grammars(80) {
        std::fs::write(&path, &text).unwrap();
        let program = parsing_program(&path);
        let (mut runner, mut parser, mut generator) = (
            Runner::new(&program),
            Parser::new(&grammar),
            Generator::new(&grammar),
        );
        for sentence in first(Generator::new(&grammar).max_words(LONGEST).sentences(), 10) {
            if parser
                .parse(&sentence)
                .unwrap()
                .count()
                .to_u64()
                .is_none_or(|count| count > 50)
            {
                continue;
            }
            // A node with no child takes any word, so with many of them there is too much to list.
            for term in terms(&mut runner, &sentence)
                .iter()
                .filter(|term| term.to_string().matches(':').count() < 9)
                .take(4)
            {
                let realised = generator.realise(term).unwrap().sentences;
                assert!(
                    realised.contains(&sentence),
                    "{sentence}\n{term}\n{realised:?}\n{text}"
                );
                assert!(
                    realised
                        .iter()
                        .take(8)
                        .all(|other| parses(&mut parser, other)),
                    "{term}\n{realised:?}\n{text}"
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 300, "{checked} terms");
}
