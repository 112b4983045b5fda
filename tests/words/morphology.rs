//! Patterns, suffixes, sound rules and compounds.

use gpsg::{ErrorKind, Grammar, Limits, Parser};

use crate::{check, error, grammar, language, message, realise, stems};

const PATTERNS: &str = r#"
    category N, Num. feature CAS: nom, gen. feature NUM: sg, pl. start [].
    spelling add-s: ""$ => "s", "s"$ => "s'".
    paradigm name: stem: [nom]; add-s(stem): [gen].
    pattern "\p{Lu}\p{Ll}+" like "Kim": N name.
    pattern "\d{1,3}(,\d{3})+|\d+": Num[pl].
    word "1": Num[sg]. word "Paris": N[nom].
"#;

#[test]
fn a_pattern_is_for_the_words_that_the_lexicon_lacks() {
    let patterns = grammar(PATTERNS);
    check(
        &patterns,
        "1: 37\n1: 1,250\n0: 1,25\n1: 1\n1: Paris\n1: Émile\n0: émile\n1: Kim",
    );
    assert_eq!(stems(&patterns, "Annas"), ["Annas", "Anna"]);
    assert_eq!(stems(&patterns, "Hans'"), ["Hans"]);
    assert_eq!(language(&patterns), ["0,000", "1", "Kim", "Kims", "Paris"]);
}

#[test]
fn the_text_of_a_pattern_comes_out_of_a_term() {
    let patterns = grammar(PATTERNS);
    assert_eq!(
        realise(&patterns, "N", r#"x:N[CAS=gen]("Klaus")"#),
        ["Klaus'"]
    );
    assert_eq!(realise(&patterns, "Num", r#"x:Num("007")"#), ["007"]);
    assert!(realise(&patterns, "Num", r#"x:Num[NUM=pl]("1")"#).is_empty());
    assert!(realise(&patterns, "N", r#"x:N("klaus")"#).is_empty());
}

#[test]
fn words_of_a_pattern_count_towards_the_rules_that_metarules_derive() {
    let adjuncts = grammar(
        r#"
        category S, V, Num. start S. rule S -> V[+head]. metarule S -> W => S -> W, Num. lp V < Num.
        word "count": V. pattern "\d+": Num."#,
    );
    check(&adjuncts, "1: count 1 2 3 4 5 6 7");
}

const DOUBLING: &str = r#"
    category V, N, A. feature FORM: base, past, ing. feature NUM: sg, pl. feature WEAK: bool. start [].
    letters Vowel: "aeiou". letters Stop: "bdgmnpt". letters Consonant: Stop, "cfhjklrsvwz".
    sound Stop => twice after Consonant Vowel before + Vowel unless [+WEAK].
    sound "e" => "" before + Vowel.
    sound "i" => "y" before + "i".
    sound "" => "e" after "s" + before "s".
    suffixes verb: "": [base]; "ed" PST: [past]; "ing": [ing]; "er" AGENT: => N then noun.
    suffixes noun: "": [sg]; "s" PL: [pl]; "less": => A then adjective.
    suffixes adjective: ""; "ness": => N then noun.
    stem "stop", "bake", "tie": V verb. stem "visit": V[+WEAK] verb. stem "run": V verb; "ran": [past].
"#;

#[test]
fn sound_rules_double_drop_and_insert() {
    let english = grammar(DOUBLING);
    check(
        &english,
        "1: stopped\n1: baking\n1: tying\n1: tied\n1: visited\n1: runners\n1: bakerlessnesses",
    );
    check(
        &english,
        "0: stoped\n0: bakeing\n0: tiing\n0: visitted\n0: stops\n0: bakerlessnesss",
    );
}

#[test]
fn an_irregular_form_replaces_what_suffixes_would_give() {
    check(&grammar(DOUBLING), "1: ran\n0: runned\n1: running");
    assert_eq!(
        realise(&grammar(DOUBLING), "V", r#"x:V("run")"#),
        ["ran", "run", "running"]
    );
}

#[test]
fn a_deriving_suffix_makes_a_stem_that_terms_can_name() {
    let english = grammar(DOUBLING);
    let long = format!("stopper{}", "lessness".repeat(30));
    assert_eq!(stems(&english, &format!("{long}es")), [long.as_str()]);
    assert_eq!(
        realise(&english, "N", &format!(r#"x:N[NUM=pl]("{long}")"#)),
        [format!("{long}es")]
    );
}

#[test]
fn a_suffix_without_a_name_keeps_the_other_features() {
    let verbs = grammar(
        r#"
        category V. feature VAL: one, two. feature CLASS: a, b. feature OLD: one, two. start V[VAL=two, OLD=one, a].
        suffixes verb: ""; "t": [VAL=?v] => [VAL=two, OLD=?v] then verb.
        stem "x": V[VAL=one, a, ~OLD] verb. stem "y": V[VAL=one, b, ~OLD] verb."#,
    );
    check(&verbs, "1: xt\n0: x\n0: xtt\n0: yt");
}

#[test]
fn a_rule_can_reach_into_the_stem_from_a_distance() {
    let umlaut = grammar(
        r#"
        category N. feature NUM: sg, pl. start N[pl]. letters Consonant: "bcdfghlmnrstw".
        sound "a" => "ä", "u" => "ü" before Consonant* + "er".
        suffixes noun: "": [sg]; "er": [pl]. stem "wald", "handtuch", "kind": N noun."#,
    );
    check(
        &umlaut,
        "1: wälder\n1: handtücher\n1: kinder\n0: walder\n0: händtücher",
    );
}

#[test]
fn rules_and_suffixes_that_loop_end_in_an_answer_or_a_limit() {
    let feeding = grammar(
        r#"
        category N. start N. sound "a" => "aa". sound "" => "b" after "a". sound "b" => "a". sound "c" => "".
        suffixes loop: ""; "" then loop; "c" then loop; "a". stem "x": N loop."#,
    );
    check(&feeding, "1: x\n1: xaaaa\n0: xa");
    let mut limits = Limits::default();
    (limits.steps, limits.nesting) = (2000, 20);
    for (rules, limit) in [
        (
            r#"sound "x" => "xx" before Any* +. letters Any: "xa". suffixes loop: "a" then loop."#,
            "steps",
        ),
        (
            r#"feature F: category. suffixes loop: "": ?x @ N => N[F=?x] then loop."#,
            "nesting",
        ),
    ] {
        let text = format!(r#"category N. start N. stem "x": N loop. {rules}"#);
        let looping = Grammar::from_text_with("g.gpsg", &text, &limits).unwrap();
        let error = Parser::new(&looping).parse("xa").unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(
            error
                .to_string()
                .contains(&format!("`x` go on and on: the {limit} limit")),
            "{error}"
        );
    }
}

#[test]
fn a_new_turkish_noun_takes_one_line() {
    let turkish = grammar(r#"include "turkish". stem "gözlük", "kapı": N noun."#);
    let nouns = Parser::new(&turkish).start("N").unwrap().grammar();
    check(
        nouns,
        "gözlüğümüzden\nkapılarınızın\nkapısına\n*gözlüküm\n*gözlüğumuz\n*kapıler",
    );
    assert_eq!(
        realise(
            &turkish,
            "N",
            r#"x:N[NUM=sg, POSS=our, CAS=dat]("gözlükçü")"#
        ),
        ["Gözlükçümüze"]
    );
}

const COMPOUNDS: &str = r#"
    category N, V. feature NUM: sg, pl. feature GEN: masc, fem, neut. start N.
    spelling drop-e: "e"$ => "". spelling drop-en: "en"$ => "".
    paradigm noun(plural): stem: [sg]; plural: [pl].
    stem "Hund", "Tisch": N[masc] noun(stem + "e"). stem "Haus": N[neut] noun("Häuser").
    stem "Tür", "Arbeit", "Haustür": N[fem] noun(stem + "en"). stem "Hütte", "Schule": N[fem] noun(stem + "n").
    word "schreiben": V. word "EDV": N[fem, sg].
    compound N N as stem, stem + "s", drop-e(stem), stem + "-".
    compound V N as drop-en(stem).
"#;

#[test]
fn a_compound_has_the_category_of_its_head_and_one_analysis() {
    let german = grammar(COMPOUNDS);
    check(
        &german,
        "1: Hundehütten\n1: Arbeitstisch\n1: Schulhaustürtische\n1: Schreibtisch\n1: EDV-Tisch\n1: Haustür",
    );
    check(
        &german,
        "0: hundehütte\n0: HundeHütte\n0: EDV-tisch\n0: Tischschreiben\n0: Katzenhütte",
    );
    assert_eq!(stems(&german, "Schulhäuser"), ["Schulhaus"]);
    assert_eq!(
        realise(&german, "N", r#"x:N[NUM=pl, GEN=neut]("Hundehaus")"#),
        ["Hundehäuser"]
    );
    assert!(realise(&german, "N", r#"x:N[GEN=masc]("Hundehaus")"#).is_empty());
    assert_eq!(
        message(&german, "Katzenhütte"),
        "unknown word `Katzenhütte`"
    );
    check(&german, &format!("1: Haus{}", "tür".repeat(100)));
}

#[test]
fn forms_that_cannot_be_undone_are_found_all_the_same() {
    let accents = grammar(
        "category N. start N. paradigm stressed: stem + \"\u{301}\". stem \"papa\": N stressed.",
    );
    check(&accents, "1: papá\n0: papa");
    let drops = grammar(
        r#"
        category N. start N. spelling d: "a" => "", "b" => "", "c" => "".
        paradigm short: d(d(d(d(d(d(stem)))))). stem "xyzxyzaxbycazbxc": N short."#,
    );
    check(&drops, "1: xyzxyzxyzx");
}

#[test]
fn each_fault_names_its_cause() {
    for (statement, cause) in [
        (
            r#"pattern "[a-": N."#,
            "no regular expression: unclosed character class",
        ),
        (
            r#"pattern "\d+" like "x": N."#,
            "the pattern does not match `x`",
        ),
        (r#"pattern "a b": N."#, "seems to match no word"),
        (r#"pattern "\pL{900}{900}": N."#, "too large"),
        (
            r#"sound "a" => "b" after Vowl. letters Vowel: "a"."#,
            "did you mean `Vowel`?",
        ),
        (
            r#"sound "a" => "b" after "ab"*."#,
            "only one letter or class",
        ),
        (
            r#"sound "a" => "b" before $."#,
            "cannot see the end of the word",
        ),
        (
            r#"suffixes one: "a" then tow. suffixes two: ""."#,
            "unknown set of suffixes `tow`",
        ),
        (
            r#"suffixes one: "a". paradigm one: stem."#,
            "already the name of a set of suffixes",
        ),
        (
            r#"suffixes one: "a". stem "x": N one("a", "b")."#,
            "suffixes take one argument",
        ),
        (r#"compound N N as "s"."#, "must use `stem`"),
        (r#"word " a": N."#, "cannot start or end with white space"),
        (r#"text enclitic "'s"."#, "unknown word `'s`"),
    ] {
        let error = error(&format!("category N. start N.\n{statement}"));
        assert!(
            error.contains(cause) && error.contains("test.gpsg:2"),
            "{error}"
        );
    }
}

#[test]
fn the_new_keywords_can_still_be_names() {
    let old = grammar(
        "category pattern, sound, table. start pattern.\nrule pattern ->\nsound\ntable.\nword \"a\": sound. word \"b\": table.",
    );
    check(&old, "1: a b");
}
