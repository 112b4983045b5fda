//! Both engines find the analyses that the reference finds, on seeded random grammars.
//! `GPSG_SEEDS=0..10000 cargo test --release --test parsing agreement` tries more.

use std::ops::Range;

use gpsg::{ErrorKind, Parser};
use serde_json::Value;

use crate::random_grammar::{FEATURES, Grammar, WORDS};
use crate::reference::Reference;

fn seeds(default: Range<u64>) -> Range<u64> {
    let Ok(range) = std::env::var("GPSG_SEEDS") else {
        return default;
    };
    let (start, end) = range.split_once("..").expect("a range such as 0..100");
    start.parse().unwrap()..end.parse().unwrap()
}

fn category(json: &Value) -> String {
    let features = FEATURES.iter().map(|&name| {
        match if name == "cat" {
            &json["category"]
        } else {
            &json["features"][name]
        } {
            Value::Null => String::new(),
            Value::String(atom) => format!("{name}={atom} "),
            inner => format!("{name}={} ", category(inner)),
        }
    });
    format!("[{}]", features.collect::<String>())
}

/// In the reference's form: mothers last.
fn tree(json: &Value) -> String {
    let children = json["children"].as_array().unwrap();
    children
        .iter()
        .map(tree)
        .chain([format!("{}/{}", category(json), children.len())])
        .collect::<Vec<_>>()
        .join(" ")
}

fn sentences(seed: u64) -> Vec<Vec<&'static str>> {
    let mut rng = fastrand::Rng::with_seed(seed);
    [0, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4]
        .map(|length| (0..length).map(|_| WORDS[rng.usize(..3)]).collect())
        .into()
}

/// Returns how many sentences were compared that have an analysis, and how many that have none.
fn compare(seed: u64, data: &Grammar, sentences: Vec<Vec<&'static str>>) -> [usize; 2] {
    let text = data.text();
    let grammar = match gpsg::Grammar::from_text("random.gpsg", &text) {
        Ok(grammar) => grammar,
        Err(error)
            if !data.metarules.is_empty()
                && error.kind() == ErrorKind::Invalid
                && error.to_string().contains("closure finite") =>
        {
            return [0, 0];
        }
        Err(error) => panic!("seed {seed}:\n{text}\n{error}"),
    };
    let mut parsers = crate::ENGINES.map(|engine| (engine, Parser::new(&grammar).engine(engine)));
    let (mut reference, mut compared) = (Reference::new(data, 8), [0, 0]);
    for words in sentences {
        let Some(wanted) = reference.analyses(&words) else {
            continue;
        };
        for (engine, parser) in &mut parsers {
            let forest = parser
                .parse(&words.join(" "))
                .unwrap_or_else(|error| panic!("seed {seed}, {engine:?}:\n{text}\n{error}"));
            let mut found: Vec<String> = forest
                .trees()
                .map(|it| tree(&serde_json::from_str(&it.unwrap().to_json()).unwrap()))
                .collect();
            found.sort();
            assert_eq!(found, wanted, "seed {seed}, {engine:?}, {words:?}:\n{text}");
            assert_eq!(
                forest.count().to_u64(),
                Some(wanted.len() as u64),
                "seed {seed}, {engine:?}, {words:?}:\n{text}"
            );
        }
        compared[usize::from(wanted.is_empty())] += 1;
    }
    compared
}

fn run(seeds: Range<u64>, case: impl Fn(u64) -> (Grammar, Vec<Vec<&'static str>>)) {
    let grammars = seeds.clone().count();
    let [accepted, rejected] = seeds
        .map(|seed| {
            let (data, sentences) = case(seed);
            compare(seed, &data, sentences)
        })
        .fold([0, 0], |a, b| [a[0] + b[0], a[1] + b[1]]);
    println!("{grammars} grammars: {accepted} sentences with analyses, {rejected} without");
    assert!(
        accepted >= grammars && rejected >= grammars,
        "too few cases: {accepted} and {rejected}"
    );
}

#[test]
fn on_random_grammars() {
    run(seeds(0..300), |seed| {
        (Grammar::random(seed, false), sentences(seed))
    });
}

#[test]
fn on_random_grammars_with_metarules() {
    run(seeds(1000..1100), |seed| {
        (Grammar::random(seed, true), sentences(seed))
    });
}

/// From the third repetition of a daughter on, the engines sum up the LP and FOOT values.
#[test]
fn on_random_grammars_with_piles() {
    run(seeds(2000..2100), |seed| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let sentences = [4, 4, 4, 5, 5, 5].map(|length| {
            let mut words: Vec<&str> = (0..length).map(|_| WORDS[rng.usize(1..3)]).collect();
            words[rng.usize(..length)] = WORDS[0];
            words
        });
        (Grammar::flat(seed), sentences.into())
    });
}
