use gpsg::files::Memory;
use gpsg::{Grammar, Loader, Parser, Termination};

fn grammar() -> Grammar {
    let main = "category S, V, NP.
        feature PAS: bool.
        start S.
        rule clause: S -> V, NP.
        metarule passive: S[-PAS] -> V, NP => S[+PAS] -> V.
        include \"words.gpsg\".";
    let words = "feature CAS: nom, acc.\nword \"läuft\": V. word \"er\": NP[nom].";
    let files = Memory::new()
        .with("main.gpsg", main)
        .with("words.gpsg", words);
    Loader::new(files).grammar("main.gpsg").unwrap()
}

#[test]
fn a_grammar_says_what_it_has_and_where() {
    let grammar = grammar();
    let rules: Vec<_> = grammar
        .rules()
        .map(|it| (it.name.unwrap(), it.place.to_string()))
        .collect();
    assert_eq!(rules, [("clause".to_owned(), "main.gpsg:4".to_owned())]);
    let case = grammar
        .features()
        .into_iter()
        .find(|it| it.name == "CAS")
        .unwrap();
    assert_eq!(case.values, ["nom", "acc"]);
    assert_eq!(
        (case.place.to_string().as_str(), case.place.text()),
        ("words.gpsg:1", "CAS")
    );
    let categories: Vec<_> = grammar
        .categories()
        .iter()
        .map(|it| it.place.column())
        .collect();
    assert_eq!(categories, [10, 13, 16]);
    let pronoun = grammar.entries().find(|entry| entry.word == "er").unwrap();
    assert_eq!(
        (pronoun.category.as_str(), pronoun.place.line()),
        ("NP[nom]", 2)
    );
}

#[test]
fn an_nltk_grammar_has_each_name_where_it_first_stands() {
    let text = "S -> NP 'x'\nNP[NUM=sg] -> 'it'\nNP[NUM=pl] -> 'they'";
    let grammar = Grammar::from_text("g.fcfg", text).unwrap();
    let lines = |names: Vec<gpsg::Declaration>| -> Vec<String> {
        names
            .iter()
            .map(|it| format!("{} {}", it.name, it.place.line()))
            .collect()
    };
    assert_eq!(lines(grammar.features()), ["NUM 2"]);
    assert_eq!(lines(grammar.categories()), ["S 1", "NP 1"]);
}

#[test]
fn expansion_termination_and_terms_are_data() {
    let grammar = grammar();
    assert_eq!(grammar.termination(), Termination::Terminates);
    let derived: Vec<_> = grammar.expand(2).unwrap().derived_rules().collect();
    assert_eq!(derived.len(), 1);
    assert_eq!(
        (derived[0].text.as_str(), &derived[0].metarules[..]),
        ("S[+PAS] -> V", &["passive".to_owned()][..])
    );
    let tree = Parser::new(&grammar)
        .parse("er läuft")
        .unwrap()
        .trees()
        .next()
        .unwrap()
        .unwrap();
    let term = r#"de:S[rule=clause](de:NP[CAS=nom]("er"), de:V("läuft"))"#;
    assert_eq!(tree.to_term("de").to_string(), term);
}

#[test]
fn a_diagnostic_gives_its_spans_labels_and_help_as_data() {
    let text = "category S. start S.\nfeature Ü: a.\nfeature É, Ü: b.\nword \"x\": S[aa].";
    let error = Grammar::from_text("g.gpsg", text).unwrap_err();
    let labels: Vec<_> = error.diagnostics()[0]
        .labels()
        .map(|(at, text)| (at.line(), at.column(), at.end_column(), text))
        .collect();
    assert_eq!(labels, [(3, 12, 13, ""), (2, 9, 10, "first declared here")]);
    let error = Grammar::from_text("g.gpsg", "category Noun. start Nuon.").unwrap_err();
    let typo = &error.diagnostics()[0];
    assert_eq!(typo.place().unwrap().span(), 21..25);
    assert_eq!(typo.helps(), ["did you mean `Noun`?"]);
}
