//! Guesses, partial parses, tags and tokens.

use gpsg::{Forest, Grammar, Parser};

use crate::{ENGINES, grammar};

const OPEN: &str = r#"
    category S, NP, Det, N, V. feature NUM: sg, pl. feature TENSE: present, past. feature POSS: bool. start S.
    rule S -> NP V[past] NP ".". rule NP -> Det N[-POSS]. rule NP -> Det N[+POSS] N[-POSS].
    spelling add-ed: ""$ => "ed", "e"$ => "ed".
    paradigm noun: stem: [sg, -POSS]; stem + "s": [pl, -POSS]; stem + "'s": [sg, +POSS].
    paradigm verb: stem: [present]; add-ed(stem): [past].
    word "the": Det. word "'s": V[past]. stem "dog", "cat", "owl": N noun. stem "chase", "lick": V verb.
    text capital. text attach ".". text final ".". text enclitic "'s".
"#;

fn guessed_stems(forest: &Forest) -> Vec<String> {
    let stems = |tree: gpsg::Tree| {
        let guesses = tree.nodes().filter(|node| node.is_guess());
        guesses
            .map(|node| node.stem().unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    };
    let mut all: Vec<String> = forest.trees().map(|tree| stems(tree.unwrap())).collect();
    all.sort();
    all
}

#[test]
fn a_guess_has_the_classes_that_its_ending_allows() {
    let declared = format!(r#"{OPEN} guess "[a-z]+": N noun. guess "[a-z]+": V verb."#);
    for (text, engine) in [OPEN, &declared].into_iter().zip(ENGINES) {
        let open = grammar(text);
        let sentence = "The wug blicked the tove.";
        let plain = Parser::new(&open).parse(sentence).unwrap();
        assert_eq!(
            plain.unknown_words().collect::<Vec<_>>(),
            ["wug", "blicked", "tove"]
        );
        assert!(plain.count().is_zero() && plain.guessed_words().is_empty());

        let mut parser = Parser::new(&open).engine(engine).guess(true);
        let forest = parser.parse(sentence).unwrap();
        assert_eq!(forest.guessed_words(), ["wug", "blicked", "tove"]);
        assert_eq!(
            guessed_stems(&forest),
            ["wug blick tove", "wug blicke tove"]
        );
        assert!(
            parser
                .parse("The wug blick the dog.")
                .unwrap()
                .count()
                .is_zero()
        );
        assert!(
            parser
                .parse("The dog cats the owl.")
                .unwrap()
                .count()
                .is_zero()
        );
        assert_eq!(
            guessed_stems(&parser.parse("The wug's dog licked the cat.").unwrap()),
            ["wug"]
        );
        assert_eq!(
            guessed_stems(&parser.parse("The wug's the cat.").unwrap()),
            ["wug"]
        );
        assert_eq!(
            parser
                .parse("The 37 licked the cat.")
                .unwrap()
                .unknown_words()
                .count(),
            1
        );
    }
}

#[test]
fn guessing_works_with_suffixes_without_spaces_and_with_probabilities() {
    for (name, sentence, stem) in [
        ("turkish", "Masalarımızı gördüm.", "masa"),
        ("japanese", "熊猫鼠が寝る", "熊猫鼠"),
    ] {
        let bundled = Grammar::bundled(name).unwrap();
        let forest = Parser::new(&bundled).guess(true).parse(sentence).unwrap();
        assert!(
            guessed_stems(&forest).contains(&stem.to_owned()),
            "{sentence}"
        );
    }
    let pcfg = Grammar::from_text(
        "g.pcfg",
        "S -> N 'fell' [1.0] \n N -> 'rain' [0.75] | 'snow' [0.25]",
    )
    .unwrap();
    let forest = Parser::new(&pcfg).guess(true).parse("hail fell").unwrap();
    assert_eq!(forest.probability().unwrap(), Some(0.25));
}

fn pieces(grammar: &Grammar, sentence: &str) -> String {
    let [first, second] = ENGINES.map(|engine| {
        let forest = Parser::new(grammar)
            .engine(engine)
            .partial(true)
            .parse(sentence)
            .unwrap();
        assert!(forest.count().is_zero() && forest.trees().next().is_none());
        let piece = |it: &gpsg::CoverPiece| {
            assert_eq!(&forest.sentence()[it.range()], it.text());
            format!(
                "{}:{}",
                it.tree().map_or("-".to_owned(), |tree| tree.root().name()),
                it.text()
            )
        };
        forest
            .partial()
            .unwrap()
            .iter()
            .map(piece)
            .collect::<Vec<_>>()
            .join(" | ")
    });
    assert_eq!(first, second);
    first
}

#[test]
fn a_partial_parse_has_the_fewest_pieces() {
    // Taking the longest first would give three.
    let greedy = Grammar::from_text(
        "g.cfg",
        "S -> A B 'z' \n A -> 'a' \n B -> 'b' 'c' 'd' \n C -> 'a' 'b'",
    )
    .unwrap();
    assert_eq!(pieces(&greedy, "a b c d"), "A:a | B:b c d");
    assert_eq!(pieces(&greedy, "q a b z"), "-:q | C:a b | -:z");
    let tiny = Grammar::bundled("tiny").unwrap();
    assert_eq!(pieces(&tiny, "the dog sees"), "NP:the dog | V:sees");
    assert!(
        Parser::new(&tiny)
            .partial(true)
            .parse("she sleeps")
            .unwrap()
            .partial()
            .is_none()
    );
    let french = Grammar::bundled("french").unwrap();
    assert_eq!(
        pieces(&french, "Hier l'homme parle au chat."),
        "-:Hier | Top:l'homme parle au chat."
    );
    assert_eq!(
        pieces(&french, "Je parle à le chat"),
        "NP:Je | V:parle | P:à | NP:le chat"
    );
    let japanese = Grammar::bundled("japanese").unwrap();
    assert_eq!(
        pieces(&japanese, "黒い猫がゆっくり走る"),
        "PP:黒い猫が | -:ゆっくり | V:走る"
    );
}

#[test]
fn a_tag_chooses_among_entries_or_makes_one() {
    let text =
        "S -> N[NUM=?n] V[NUM=?n] | V N | 'UH' \n N[NUM=pl] -> 'fish' \n V[NUM=pl] -> 'fish'";
    let fish = Grammar::from_text("g.fcfg", text).unwrap();
    for engine in ENGINES {
        let mut parser = Parser::new(&fish).engine(engine);
        let mut count = |text: &str| parser.parse_tagged_text(text).unwrap().count().to_string();
        let texts = [
            "fish fish",
            "fish/N fish",
            "cod/N fish/V",
            "cod/N[NUM=sg] fish/V",
            "and/or/N fish",
            "wow/UH",
        ];
        assert_eq!(texts.map(&mut count), ["2", "1", "1", "0", "1", "1"]);
        let forest = parser
            .parse_tagged(&[("cod", "NN"), ("fish", "V")])
            .unwrap();
        assert_eq!(
            forest.diagnostics()[0].message(),
            "`cod` is tagged `NN`, which is no category or word of the grammar"
        );
    }
}

#[test]
fn a_token_is_one_word() {
    let towns = Grammar::from_text("g.cfg", "S -> 'New York' | 'New' 'York'").unwrap();
    let mut parser = Parser::new(&towns);
    assert_eq!(parser.parse("New York").unwrap().count().to_u64(), Some(2));
    for tokens in [&["New York"][..], &["New", "York"]] {
        let forest = parser.parse_tokens(tokens).unwrap();
        let trees: Vec<_> = forest
            .trees()
            .map(|tree| tree.unwrap().root().span().len())
            .collect();
        assert_eq!(trees, [tokens.len()]);
    }
    assert!(
        parser
            .parse_tokens(&["New", " "])
            .unwrap_err()
            .to_string()
            .contains("token 2 is blank")
    );
}
