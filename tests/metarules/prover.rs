//! The three verdicts.

use gpsg::Grammar;

use crate::{GERMAN, gpsg, snapshot};

const DECLARATIONS: &str = r#"category S, VP, V, A, B, Gap. feature F, G: bool. feature N: x, y, z.
feature SLASH, KEPT: category. foot SLASH. start S.
rule S -> V, A, B, VP. rule VP -> V. rule Gap -> . word "v": V. word "a": A. word "b": B.
"#;

fn verdict(metarules: &str) -> String {
    let (out, _) = gpsg("check", &format!("{DECLARATIONS}{metarules}"), &[], 0);
    out[out.find("metarule closure: ").unwrap()..].to_owned()
}

#[test]
fn the_german_metarules_have_the_precedences_of_the_paper() {
    let (out, _) = gpsg("check", GERMAN, &[], 0);
    assert!(out.contains("metarule closure: terminates"), "{out}");
    for (precedence, metarules) in [
        ("BAR=3 > BAR=2", "subject-deletion, auxiliary"),
        ("-PAS > +PAS", "passive"),
        ("~SLASH > SLASH=a category", "slash-termination"),
        ("~SLASH1 > SLASH1=a category", "extraposition"),
    ] {
        assert!(
            out.lines()
                .any(|line| line.trim().starts_with(precedence) && line.ends_with(metarules)),
            "{out}"
        );
    }
}

/// Each set with what `show` says of it.
fn listing(sets: &[&str], show: impl Fn(&str) -> String) -> String {
    sets.iter()
        .map(|set| format!("{set}\n\n{}\n", show(set).trim_end()))
        .collect::<Vec<_>>()
        .join("\n--------\n\n")
}

#[test]
fn sets_that_terminate() {
    let sets = [
        "metarule up: S[-F] -> W => S[+F] -> W, A, A.\nmetarule reset: S[+F, -G] -> W => S[-F, +G] -> W.",
        "metarule xy: S[x] -> W => S[y] -> W.\nmetarule yz: S[y] -> W => S[z] -> W, Gap.",
        "metarule split: S -> W, A => S -> W, B, B.\nmetarule omit: S -> W, B => S -> W.",
        "metarule mark: S -> W, A[-F] => S -> W, A[+F].",
        "metarule invert: VP[+F] -> W => S -> W, A.\nmetarule delete: S[-F] -> W, A => VP -> W.",
        "metarule strand: S/A -> W => S/B -> W, V.",
        "metarule star: S -> W, A => S -> W, A*.",
        "metarule bare: S -> V, W => S -> V.",
        "metarule there: S[-F] -> W => S[+F] -> W.\nmetarule back: S[+F] -> W, A => S[-F] -> W.",
        "metarule more: S -> W => S -> W, Gap.\nclosure finite.",
    ];
    sets.iter()
        .for_each(|set| assert!(verdict(set).contains("closure: terminates"), "{set}"));
    snapshot("terminates", &listing(&sets, verdict));
}

#[test]
fn sets_that_the_input_bounds() {
    let sets = [
        "metarule add: S -> V, W => S -> V, W, A.\nmetarule gap: S -> W, ?x @ A => S/?x -> W.",
        "metarule add: S -> V, W => S -> V, W, (A), (B).\nmetarule omit: S -> W, A => S -> W.",
        "metarule agree: S -> V[F=?f], W => S -> V, W, A[F=?f].",
        "metarule echo: S -> A[F=?f], W => S -> A, A[F=?f], W.",
    ];
    sets.iter().for_each(|set| {
        assert!(
            verdict(set).contains("closure: bounded by the input"),
            "{set}"
        )
    });
    snapshot("bounded", &listing(&sets, verdict));
}

#[test]
fn sets_that_are_refused() {
    let sets = [
        "metarule twice: S -> V, W => S -> V, W, W.\nclosure finite.",
        "metarule there: S[-F] -> W => S[+F] -> W.\nmetarule back: S[+F] -> W => S[-F] -> W.",
        "metarule xy: S[x] -> W => S[y] -> W.\nmetarule yz: S[y] -> W => S[z] -> W.\nmetarule zx: S[z] -> W => S[x] -> W.",
        "metarule deeper: S[SLASH=?x] -> W => S[SLASH=S/?x] -> W.",
        "metarule split: S -> W, A => S -> W, B, B.\nmetarule return: S -> W, B => S -> W, A.",
        "metarule breed: S -> W, ?x @ A => S -> W, A, A.",
        "metarule wrap: S -> W, ?x @ A => S -> W, A/?x.",
        "metarule lower: S/A[-F] -> W => S/A[+F] -> W, Gap.\nmetarule reset: S/A -> W => S/A -> W.",
        "metarule forgetful: S -> W => S[+F] -> W, A.",
        "metarule more: S -> W => S -> W, Gap.",
        "metarule star: S -> W => S -> W, A*.",
        "metarule add: S -> W => S -> W, VP.\nmetarule empty: VP -> V => VP -> .",
        "metarule add: S -> W => S -> W, A.\nmetarule hide: S -> W, A => S -> W, Gap.",
        "metarule add: S -> W => S -> W, A.\nmetarule stack: S[KEPT=?k] -> W, A => S[KEPT=[KEPT=?k]] -> W.",
        "metarule tie: S[F=?f] -> W, ?x @ A[F=?f] => S -> W, ?x, A.",
        "metarule pair: S -> W => S -> W, A[F=?f], B[F=?f].\nmetarule look: S -> W, A => S -> W, A.",
        "metarule tower: S -> W, ?x @ A => S -> W, ?x, A[KEPT=?x].",
    ];
    let refusal = |set: &str| {
        let text = format!("{DECLARATIONS}{set}\nmetarule harmless: S[-G] -> W => S[+G] -> W.");
        let message = Grammar::from_text("g.gpsg", &text)
            .expect_err(set)
            .to_string();
        let headline = message.lines().next().unwrap();
        let mut names = set
            .lines()
            .filter_map(|line| Some(line.strip_prefix("metarule ")?.split_once(':')?.0));
        assert!(
            names.all(|name| headline.contains(name) || name == "empty")
                && !headline.contains("harmless"),
            "{message}"
        );
        message
    };
    snapshot("refused", &listing(&sets, refusal));
}
