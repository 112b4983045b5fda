//! The worked examples of the papers, under the names that docs/papers.md gives them.

use gpsg::compare::Comparer;
use gpsg::{Grammar, Loader};

#[test]
fn each_grammar_passes_its_suite_and_keeps_its_derivations() {
    for name in [
        "delayed-constraints",
        "figure-1",
        "german-metarules",
        "gift",
    ] {
        let grammar = Grammar::bundled(name).unwrap();
        let mut comparer = Comparer::new(&grammar);
        let mut text = String::new();
        for case in Loader::default().suite(name).unwrap().cases() {
            let comparison = comparer.compare(&case.sentence).unwrap();
            let forest = &comparison.runs()[0].forest;
            assert!(comparison.engines_agree(), "{comparison}");
            assert!(case.expectation.is_met_by(forest.count()), "{comparison}");
            for tree in forest.trees() {
                text += &format!("{}\n{}\n", case.sentence, tree.unwrap());
            }
        }
        insta::with_settings!({
            snapshot_path => "../../snapshots/papers",
            prepend_module_to_snapshot => false,
            omit_expression => true,
        }, { insta::assert_snapshot!(name, text) });
    }
}

#[test]
fn a_tag_on_a_daughter_that_a_metarule_takes_away_gets_no_warning() {
    assert_eq!(
        Grammar::bundled("gift").unwrap().warnings().unwrap().len(),
        0
    );
    let typo = r#"category S, A. feature SLASH: category. start S. word "a": A. rule S -> A, A.
        metarule S -> ?x @ A, W => S/?y -> W."#;
    let warnings = Grammar::from_text("g.gpsg", typo)
        .unwrap()
        .warnings()
        .unwrap();
    assert!(
        warnings
            .iter()
            .any(|it| it.message().contains("`?y` is used only once"))
    );
}
