//! Classes and tables.

use gpsg::rewriting::System;
use gpsg::{ErrorKind, Limits};

use crate::{results, system};

const NOUNS: &str = r#"table nouns = ("Hof", "yard", place), ("Hof", "court", group).
                       table nouns = ("Kind", "child", human)."#;

#[test]
fn a_table_gives_a_rule_for_each_row_in_both_directions() {
    let rules = format!("rule de:n(?d) <=> en:n[sort=?s](?e) where (?d, ?e, ?s) in nouns. {NOUNS}");
    assert_eq!(
        results(&rules, r#"de:n("Hof")"#),
        [
            r#"en:n[sort=group]("court")"#,
            r#"en:n[sort=place]("yard")"#
        ]
    );
    let back = System::parse(
        "back.trs",
        &format!("from en to de. {rules}"),
        &Limits::default(),
    )
    .unwrap();
    let results = crate::rewrite(&back, r#"en:n[sort=human]("child")"#);
    assert_eq!(
        results.iter().next().unwrap().to_string(),
        r#"de:n("Kind")"#
    );
}

#[test]
fn rows_are_selected_joined_and_projected() {
    let count = |condition: &str| {
        let classes = "class animate = human, group.";
        system(&format!(
            "rule de:n(?d) => en:n(?d) where {condition}. {NOUNS} {classes}"
        ))
        .rule_count()
    };
    assert_eq!(count("(?d, ?_, ?_) in nouns"), 2);
    assert_eq!(count("(?d, ?_, place) in nouns"), 1);
    assert_eq!(count("(?d, ?_, ?s) in nouns, ?s in animate"), 2);
    assert_eq!(count("(?d, ?_, ?s) in nouns, ?s not in animate"), 1);
    assert_eq!(count("(?d, ?e, ?_) in nouns, ?e < d, ?d != Kind"), 1);
}

#[test]
fn a_class_makes_a_rule_more_specific() {
    let rules = r#"class motion = "gehen", "fahren".
        rule de:v(?w) => en:moves where ?w in motion.
        rule de:v("sein" | "haben") => en:aux.
        rule de:v(?w) => en:other.
        rule de:a(?w) => en:still where ?w not in motion.
        rule de:a(?w) => en:other."#;
    for (term, wanted) in [
        (r#"de:v("fahren")"#, "en:moves"),
        (r#"de:v("haben")"#, "en:aux"),
        (r#"de:v("sehen")"#, "en:other"),
        (r#"de:a("sehen")"#, "en:still"),
        (r#"de:a("gehen")"#, "en:other"),
    ] {
        assert_eq!(results(rules, term), [wanted]);
    }
}

#[test]
fn a_product_of_tables_can_reach_the_limit() {
    let mut limits = Limits::default();
    limits.derived_rules = 20;
    let text = "from de to en. class c = 1, 2, 3.
                rule de:n(?a, ?b, ?c) => en:n where ?a in c, ?b in c, ?c in c.";
    assert_eq!(
        System::parse("t.trs", text, &limits).unwrap_err().kind(),
        ErrorKind::Limit
    );
}
