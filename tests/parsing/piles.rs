//! A flat clause with LP statements and a recursive metarule stays polynomial.

use std::fmt::Write;

use gpsg::{Grammar, Parser};

/// Each PP has a preposition of its own that an LP statement reads, and may carry a FOOT value.
fn grammar() -> Grammar {
    let forms: Vec<String> = (0..16).map(|number| format!("p{number}")).collect();
    let mut text = format!(
        "category S, V, NP, N, PP, P, R. start S[EXTRA=?x].
         feature PFORM: by, {}. feature GEN: masc, fem. feature EXTRA: category.
         head PFORM. foot EXTRA.
         rule S -> V, NP.
         rule NP -> N, PP*.
         rule PP -> P[+head] NP.
         rule PP[EXTRA=R] -> P[+head] N[fem].
         metarule S -> V, W => S -> V, W, PP.
         lp V < NP < PP. lp N < PP. lp PP[p15] < PP[by].
         word \"sees\": V. word \"it\": N[masc]. word \"her\": N[fem]. word \"by\": P[by].",
        forms.join(", ")
    );
    for form in &forms {
        writeln!(text, "word \"{form}\": P[{form}].").unwrap();
    }
    Grammar::from_text("flat.gpsg", &text).unwrap()
}

fn sentence(phrases: usize, noun: &str) -> String {
    let phrases = (0..phrases).map(|number| format!(" p{number} {noun}"));
    format!("sees it{}", phrases.collect::<String>())
}

#[test]
fn twice_the_phrases_take_at_most_eight_times_the_edges() {
    let grammar = grammar();
    for engine in crate::ENGINES {
        let mut parser = Parser::new(&grammar).engine(engine);
        for noun in ["it", "her"] {
            let [few, many] =
                [7, 14].map(|phrases| parser.parse(&sentence(phrases, noun)).unwrap());
            assert!(
                many.edges() <= 8 * few.edges(),
                "{engine:?}, {noun}: {} and {}",
                few.edges(),
                many.edges()
            );
        }
        // Each PP attaches to the verb or to any noun on the right edge: a Catalan number.
        let count = parser.parse(&sentence(14, "it")).unwrap().count().to_u64();
        assert_eq!(count, Some(9_694_845), "{engine:?}");
    }
}

#[test]
fn a_pile_still_bars_a_later_sister() {
    let grammar = grammar();
    for engine in crate::ENGINES {
        let mut parser = Parser::new(&grammar).engine(engine);
        let mut count = |words: &str| parser.parse(words).unwrap().count().to_u64().unwrap();
        // Of the 132 trees, those go in which the first PP and the last are sisters. They can be
        // that under the verb or under its object, and the three between them then attach in 14 ways.
        assert_eq!(count("sees it p0 it p1 it p2 it p3 it p15 it"), 132);
        assert_eq!(
            count("sees it by it p1 it p2 it p3 it p15 it"),
            132 - 2 * 14
        );
    }
}
