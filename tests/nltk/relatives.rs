//! What people bring beside the notation that NLTK reads.

use gpsg::{Engine, Grammar, Parser};

use super::{grammar, trees};

/// Each sentence's count, on which both engines must agree.
fn counts(grammar: &Grammar, sentences: &[&str]) -> Vec<u64> {
    let [datalog, procedural] = [Engine::Datalog, Engine::Procedural].map(|engine| {
        let mut parser = Parser::new(grammar).engine(engine);
        let count = |sentence: &&str| parser.parse(sentence).unwrap().count().to_u64().unwrap();
        sentences.iter().map(count).collect::<Vec<_>>()
    });
    assert_eq!(datalog, procedural);
    datalog
}

fn total(grammar: &Grammar, sentence: &str) -> Option<f64> {
    Parser::new(grammar)
        .parse(sentence)
        .unwrap()
        .probability()
        .unwrap()
}

fn notices(grammar: &Grammar) -> Vec<String> {
    grammar
        .notices()
        .iter()
        .map(|it| it.message().to_owned())
        .collect()
}

const PRINTED: &str = r#"    NP -> PRP$ NP|<#-CD> [0.5]
    S -> `` NP S|<,-''> [1.0]
    S|<,-''> -> , '' -LRB- . [1.0]
    NP -> PRP$ # CD [0.49999]
    NP -> PRP$ [1e-05]
    NP|<#-CD> -> # CD [1.0]
    # -> '#' [1.0]
    # a comment -> all the same
    CD -> '1\\/2' [1.0]
    PRP$ -> 'its' [1.0]
    `` -> '``' [1.0]
    '' -> "''" [1.0]
    , -> ',' [1.0]
    -LRB- -> '(' [1.0]
    . -> '.' [1.0]
"#;

#[test]
fn a_pcfg_is_read_as_nltk_prints_it() {
    for first in ["Grammar with 14 productions (start state = S)", "% start S"] {
        for name in ["g.pcfg", "g.txt"] {
            let grammar = grammar(name, &format!("{first}\n{PRINTED}"));
            assert_eq!(notices(&grammar), [""; 0]);
            assert_eq!(
                counts(&grammar, &[r"`` its # 1\/2 , '' ( .", "its"]),
                [2, 0]
            );
            assert_eq!(total(&grammar, "`` its , '' ( ."), Some(1e-5));
            let mut parser = Parser::new(&grammar).start("PRP$").unwrap();
            assert_eq!(parser.parse("its").unwrap().count().to_u64(), Some(1));
        }
    }
}

#[test]
fn other_printed_grammars_are_read_too() {
    let plain = "Grammar with 2 productions (start state = S)\n    . -> '.'\n    S -> 'go' .";
    assert_eq!(counts(&grammar("g", plain), &["go .", "."]), [1, 0]);
    let features =
        "Grammar with 2 productions (start state = S[])\n N[NUM='sg'] -> 'it'\n S[] -> N[NUM=?n]";
    assert_eq!(
        trees(&grammar("g", features), "it")[0].to_brackets(),
        "(S (N[NUM=sg] it))"
    );
}

#[test]
fn a_slip_is_not_taken_for_a_label() {
    for text in [
        "S -> NP, VP\nNP -> 'a'\nVP -> 'b'",
        "S -> NP\nNP: -> 'a'",
        "S -> NP .\nNP -> 'a'",
    ] {
        assert!(Grammar::from_text("g.cfg", text).is_err(), "{text}");
    }
}

#[test]
fn what_nltk_reads_keeps_its_meaning() {
    let text = "S -> '\\' 'a\\n' | A|B # B\n# -> '#'\nA -> 'a'\nB -> 'b'";
    assert_eq!(
        counts(&grammar("g.cfg", text), &[r"\ a\n", "a", "b", "b # b"]),
        [1, 1, 1, 0]
    );
    assert_eq!(
        counts(
            &grammar("g.cfg", "from -> to x\nto -> 'a'\nx -> 'b'"),
            &["a b"]
        ),
        [1]
    );
    assert_eq!(
        counts(
            &grammar("g.txt", "from -> to x\nto -> 'a'\nx -> 'b'"),
            &["a b"]
        ),
        [1]
    );
    assert_eq!(
        counts(&grammar("g.cfg", "1 -> 2 2\n2 -> 'a'"), &["a a"]),
        [1]
    );
}

#[test]
fn a_quote_can_be_escaped() {
    let text = r#"S -> 'o\'clock' | "\"hi\"" | 'it\'s' 'a\\b'"#;
    assert_eq!(
        counts(&grammar("g.cfg", text), &["o'clock", "\"hi\"", r"it's a\b"]),
        [1, 1, 1]
    );
}

#[test]
fn weights_are_normalised_with_a_warning() {
    let text = "S -> A [3] | B [0.5] | B [0.5]\nA -> 'a' [0.995]\nB -> 'b' | 'c'";
    let grammar = grammar("g.pcfg", text);
    assert_eq!(
        ["a", "b"].map(|word| total(&grammar, word)),
        [Some(0.75 * 0.995), Some(0.125)]
    );
    assert_eq!(
        notices(&grammar),
        ["the weights of `S` sum to 4, so they are normalised to sum to 1"]
    );
    for text in [
        "S -> 'a' [3] | 'b'",
        "S -> 'a' [0] | 'b' [0]",
        "S -> 'a' [1e999]",
    ] {
        assert!(Grammar::from_text("g.pcfg", text).is_err(), "{text}");
    }
}

#[test]
fn weighted_rules_in_columns() {
    let text = "# A course grammar\n3\tNP\tAnn\n0.5 NP  the king's  # no quotes\n0,5\tNP\tNP 's\n\n1\tROOT\tis NP here ?\n";
    for name in ["g.gr", "g.txt"] {
        let grammar = grammar(name, text);
        assert_eq!(notices(&grammar), [""; 0]);
        assert_eq!(total(&grammar, "is Ann here ?"), Some(0.75));
        assert_eq!(
            total(&grammar, "is the king's 's here ?"),
            Some(0.125 * 0.125)
        );
        assert_eq!(total(&grammar, "Ann"), Some(0.0));
    }
    let error = Grammar::from_text("g.gr", "1 S a\nS b").unwrap_err();
    assert_eq!(error.diagnostics()[0].line(), Some(2));
}

#[test]
fn the_total_probability_sums_over_cycles_and_does_not_underflow() {
    let close = |found: Option<f64>, right: f64| (found.unwrap() / right - 1.0).abs() < 1e-12;
    let unary = grammar(
        "g.pcfg",
        "S -> T [0.5] | 'a' [0.25] | 'b' [0.25]\nT -> S [1]",
    );
    assert!(close(total(&unary, "a"), 0.5));
    // The empty string has p = p²/4 + 1/2.
    let empty = grammar(
        "g.pcfg",
        "S -> E 'a' [1]\nE -> E E [0.25] | [0.5] | 'e' [0.25]",
    );
    assert!(close(total(&empty, "a"), 2.0 - 2f64.sqrt()));
    let endless = grammar("g.fcfg", "S -> S [1] | 'a' [1]");
    assert_eq!(total(&endless, "a"), None);
    assert_eq!(total(&grammar("g.cfg", "S -> 'a'"), "a"), None);

    let long = grammar("g.pcfg", "S -> S 'a' [0.001] | 'a' [0.999]");
    let forest = Parser::new(&long).parse(&"a ".repeat(201)).unwrap();
    let right = 200.0 * 0.001f64.ln() + 0.999f64.ln();
    assert!(close(forest.log_probability().unwrap(), right));
    assert!(close(
        forest.trees().next().unwrap().unwrap().log_probability(),
        right
    ));
}

#[test]
fn a_tag_is_shared_between_the_symbols_of_a_production() {
    let words = "D[AGR=[N=sg]] -> 'a'\nN -> 'fox'\nN[AGR=[N=pl]] -> 'foxes'\nN[AGR=[P=1]] -> 'me'";
    for rule in [
        "NP[AGR=(1)[P=3]] -> D[AGR->(1)] N[AGR->(1)]",
        "NP[AGR->(1)] -> D[AGR=(1)[P=3]] N[AGR->(1)]",
        "NP[AGR->(1)] -> 'no' N[AGR=(1)[]] | D[AGR->(1)] N[AGR=(1)[P=3]]",
    ] {
        let grammar = grammar("g.fcfg", &format!("% start NP\n{rule}\n{words}"));
        assert_eq!(
            counts(&grammar, &["a fox", "a foxes", "a me"]),
            [1, 0, 0],
            "{rule}"
        );
        assert_eq!(
            trees(&grammar, "a fox")[0].root().feature("AGR").unwrap(),
            "[N=sg, P=3]"
        );
    }
    // As in NLTK, two symbols that each have the tag share nothing.
    let apart = format!("NP -> D[AGR=(1)[], X->(1)] N[AGR=(1)[], X->(1)]\n{words}");
    assert_eq!(counts(&grammar("g.fcfg", &apart), &["a foxes"]), [1]);
    assert!(Grammar::from_text("g.fcfg", "S[F->(1)] -> A[F=(1)[]] | B").is_err());
}

#[test]
fn one_message_names_the_cause() {
    for (name, text, cause) in [
        ("g.pl", "s --> np, [sleeps].\nnp --> [ann].", "Prolog DCG"),
        (
            "g.cfg",
            "% nouns\ns(N) -->\n  np(N), % subject\n  vp(N).",
            "Prolog DCG",
        ),
        ("g.txt", "<s> ::= <np> \"sleeps\"\n<np> ::= \"Ann\"", "BNF"),
    ] {
        let error = Grammar::from_text(name, text).unwrap_err();
        assert!(
            error.diagnostics().len() == 1 && error.to_string().contains(cause),
            "{error}"
        );
    }
    assert_eq!(
        notices(&grammar("g.cfg", "S -> 'a' B\nB -> 'b' | '' | \"\" 'c'")),
        ["`''` is an empty word, which no sentence has"]
    );
    for (name, text) in [
        ("g.cfg", "% start S\nNP -> 'it'"),
        ("g.gpsg", "category S, NP. start S. word \"it\": NP."),
    ] {
        assert_eq!(
            notices(&grammar(name, text)),
            ["no rule or word fits the start category `S`"]
        );
    }
}
