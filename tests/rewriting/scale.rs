//! Inputs that only end, within the default limits, if results stay packed and decisions stay
//! local.

use gpsg::rewriting::{System, Term};
use gpsg::{ErrorKind, Limits};

use crate::{rewrite, system};

const WORDS: &str = r#"rule de:n("Hof") => en:n("court"). rule de:n("Hof") => en:n("yard")."#;
const HOF: &str = r#"de:n("Hof")"#;

fn count(rules: &str, term: &str) -> String {
    rewrite(&system(rules), term).count().to_string()
}

fn list(item: &str) -> String {
    format!("de:list({})", [item; 40].join(", "))
}

fn nest(open: &str, last: &str) -> String {
    format!("{}{last}{}", open.repeat(40), ")".repeat(40))
}

fn power(base: u128) -> String {
    base.pow(40).to_string()
}

#[test]
fn forty_ambiguous_words_are_counted_and_listed_lazily() {
    let results = rewrite(
        &system(&format!("{WORDS} rule de:list(?xs...) => en:list(?xs...).")),
        &list(HOF),
    );
    assert_eq!(results.count().to_string(), power(2));
    let third = results.iter().nth(2).unwrap();
    assert!(
        third
            .to_string()
            .ends_with(r#"en:n("court"), en:n("yard"), en:n("court"))"#)
    );
    assert_eq!(results.derivation(&third).unwrap().len(), 41);
}

#[test]
fn bottom_up_rules_keep_results_packed() {
    let rules = format!(
        "{WORDS} rule de:nil => en:l. rule de:l(en:n(?w), en:l(?r...)) => en:l(en:n(?w), en:l(?r...))."
    );
    assert_eq!(
        count(&rules, &nest(&format!("de:l({HOF}, "), "de:nil")),
        power(2)
    );
    let items: Vec<String> = (0..40).map(|index| format!("en:n(?w{index})")).collect();
    let rules = format!(
        "{WORDS} rule de:list({0}) => en:list({0}).",
        items.join(", ")
    );
    assert_eq!(count(&rules, &list(HOF)), power(2));
}

#[test]
fn waiting_is_decided_locally() {
    let rules = include_str!("../../programs/examples/schwimmen.trs");
    let clause = r#"de:clause(de:v("schwimmen"), de:np("Treiber"))"#;
    assert_eq!(
        count(rules, &list(clause).replace("de:list", "de:clause")),
        power(2)
    );
    let bottom_up = format!(
        "{rules} rule de:l(en:clause(?c...), en:l(?r...)) => en:l(en:clause(?c...), en:l(?r...))."
    );
    assert_eq!(
        count(&bottom_up, &nest(&format!("de:l({clause}, "), "en:l")),
        power(2)
    );
}

#[test]
fn a_rule_that_awaits_finished_terms_keeps_decisions_and_results_local() {
    let rules = format!(
        "{} rule de:l(en:clause(?c...), en:l(?r...)) => en:l(en:clause(?c...), en:l(?r...))
              where finished ?c, finished ?r.
            rule de:l(?x, ?y) => en:unused. {OVERLAP} rule de:z => en:l.",
        include_str!("../../programs/examples/schwimmen.trs")
    );
    let clause =
        r#"de:clause(de:clause(de:v("schwimmen"), de:np("Treiber")), de:f(de:g(de:h("x"))))"#;
    assert_eq!(
        count(&rules, &nest(&format!("de:l({clause}, "), "de:z")),
        power(4)
    );
}

const OVERLAP: &str = "rule de:f(de:g(?x)) => en:c(en:fg(?x)). rule de:g(de:h(?x)) => en:gh(?x).
                       rule de:f(?x) => en:c(?x). rule de:h(?x) => en:h(?x).";
const DEADLOCK: &str =
    "rule de:s(de:a, en:b) => en:c(en:one). rule de:s(en:a, de:b) => en:c(en:two).
                        rule de:a => en:a. rule de:b => en:b.";

#[test]
fn overlaps_and_deadlocks_are_decided_locally() {
    for (rules, item) in [
        (OVERLAP, r#"de:f(de:g(de:h("x")))"#),
        (DEADLOCK, "de:s(de:a, de:b)"),
    ] {
        assert_eq!(
            count(
                &format!("{rules} rule de:list(?xs...) => en:list(?xs...)."),
                &list(item)
            ),
            power(2)
        );
    }
    let bottom_up =
        format!("{OVERLAP} rule de:l(en:c(?c), en:l(?r...)) => en:l(en:c(?c), en:l(?r...)).");
    assert_eq!(
        count(&bottom_up, &nest(r#"de:l(de:f(de:g(de:h("x"))), "#, "en:l")),
        power(2)
    );
}

#[test]
fn stuck_branches_and_the_target_grammar_keep_results_packed() {
    let rules = format!(
        r#"{WORDS} rule de:n("Hof") => en:v("court"). rule de:n("Hof") => en:x. rule de:list(?xs...) => en:list(?xs...).
           rule de:m(de:m) => de:stuck. rule de:m(de:m) => en:x."#
    );
    assert_eq!(count(&rules, &list("de:m(de:m)")), "1");
    let grammar =
        "production en:list -> (en:n | en:v)*. production en:n -> word. production en:v -> word.";
    assert_eq!(count(&format!("{rules} {grammar}"), &list(HOF)), power(3));
}

#[test]
fn wide_terms_take_no_stack() {
    let term = Term::node(
        "de",
        "list",
        [("k", "1")],
        (0..5000).map(|_| Term::node("de", "a", [("k", "1")], [])),
    );
    let system = system("rule de:?c(?xs...) => en:?c(?xs...).");
    assert_eq!(
        system
            .rewrite(&term, &Limits::default())
            .unwrap()
            .iter()
            .next()
            .unwrap()
            .children()
            .len(),
        5000
    );
}

#[test]
fn deep_terms_are_built_and_printed_but_not_rewritten() {
    let deep = |depth| {
        (0..depth).fold(Term::word("w"), |term, _| {
            Term::node("de", "a", [("k", "1")], [term])
        })
    };
    let system = system("rule de:a(?x) => en:a(?x).");
    assert_eq!(deep(100_000), deep(100_000));
    assert_eq!(
        deep(100_000).to_string().len(),
        100_000 * "de:a[k=1]()".len() + 3
    );
    assert_eq!(
        system
            .rewrite(&deep(100_000), &Limits::default())
            .unwrap_err()
            .kind(),
        ErrorKind::Limit
    );
    assert_eq!(
        system
            .rewrite(&deep(256), &Limits::default())
            .unwrap()
            .iter()
            .count(),
        1
    );
}

#[test]
fn a_dag_is_never_unfolded() {
    let dag = (1..100).fold("@0=en:a".to_owned(), |dag, n| {
        format!("@{n}=en:a({dag}, @{})", n - 1)
    });
    assert_eq!(
        rewrite(&system(WORDS), &format!("en:s({dag}, {HOF})"))
            .iter()
            .count(),
        2
    );
}

#[test]
fn rules_too_large_to_compare_are_refused() {
    let mut limits = Limits::default();
    limits.steps = 10_000;
    let kind = |rules: String| {
        System::parse("test.trs", &format!("from de to en. {rules}"), &limits)
            .unwrap_err()
            .kind()
    };
    let many = |item, times| vec![item; times].join(", ");
    assert_eq!(
        kind(format!("rule de:a({}) => en:a.", many("?_", 50_000))),
        ErrorKind::Limit
    );
    let rules = format!(
        "rule de:a{{{0}, de:x}} => en:a. rule de:a{{{0}, de:y}} => en:a.",
        many("de:b", 12)
    );
    assert_eq!(kind(rules), ErrorKind::Limit);
}

#[test]
fn threads_share_a_system() {
    let system: System = system(WORDS);
    let results = std::thread::scope(|scope| scope.spawn(|| rewrite(&system, HOF)).join().unwrap());
    assert_eq!(results.iter().count(), 2);
}
