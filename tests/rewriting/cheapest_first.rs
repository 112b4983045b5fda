//! Programs of version 2: banked costs, and the first results against the listing of all.

use std::collections::BTreeSet;

use fastrand::Rng;
use gpsg::files::Memory;
use gpsg::program::{Program, Runner, Translation};
use gpsg::rewriting::Term;
use gpsg::{Grammar, Loader, Parser};

use crate::random::{Forms, Generator, write_rules, write_tree};
use crate::{rewrite, system};

/// Case and number come down from above, and "fish" has two stems.
const SOURCE: &str = r#"
    S -> NP[CAS=nom, NUM=?n] VP[NUM=?n] | VP[NUM=?n] NP[CAS=nom, NUM=?n]
    VP[NUM=?n] -> V[NUM=?n] NP[CAS=acc] | NP[CAS=acc] V[NUM=?n] | VP[NUM=?n] PP
    NP[CAS=?c, NUM=?n] -> N[CAS=?c, NUM=?n] | NP[CAS=?c, NUM=?n] PP
    PP -> 'near' NP[CAS=dat]
    V[NUM=pl] -> 'see' 
    N -> 'sheep' | 'deer' | 'fish'"#;

/// The order is free but for the verb, and "Reh" is missing.
const TARGET: &str = r#"
    category S, V, NP, N, PP, P. feature CAS: nom, acc, dat. start S.
    rule S -> V, NP[nom], NP[acc], PP*.
    rule NP[CAS=?c] -> N[CAS=?c], PP*.
    rule PP -> P, NP[dat].
    lp NP < V. lp PP < V. lp N < PP. lp P < NP.
    word "sieht", "erblickt": V. word "bei", "an": P. word "Schaf", "Hirsch", "Hammel": N.
    stem "Fisch": N; "Fisch": [nom]; "Fisch": [acc]; "Fisch": [dat]; "Fische": [dat]."#;

/// Each `$` is a cost.
const ANALYSIS: &str = r#"from syn to en.
    rule syn:S(en:np[?f...](?x...), en:vp(?y...)) => en:s[$](en:np[?f...](?x...), ?y...).
    rule syn:S(en:vp(?y...), en:np[?f...](?x...)) => en:s[$](en:np[?f...](?x...), ?y...).
    rule syn:VP{syn:V(?w), en:np[?f...](?x...)} => en:vp(en:v(?w), en:np[?f...](?x...)).
    rule syn:VP(en:vp(?y...), en:pp[?f...](?x)) => en:vp(?y..., en:pp[?f..., $](?x)).
    rule syn:NP[CAS=?c](syn:N(?w)) => en:np[CAS=?c](en:n(?w)).
    rule syn:NP(en:np[?g...](?y...), en:pp[?f...](?x)) => en:np[?g...](?y..., en:pp[?f..., $](?x)).
    rule syn:PP(?x) => en:pp(?x)."#;

/// A line that begins with `?` is left out at random.
const TRANSFER: &str = r#"from en to de.
    rule en:s(?x...) => de:S[$](?x...).
    rule en:np[CAS=?c](?x...) => de:NP[CAS=?c](?x...).
    rule en:pp(?x) => de:PP[$](de:P("bei"), ?x).
  ? rule en:pp(?x) => de:PP[$](de:P("an"), ?x).
    rule en:v(?w) => de:V[$]("sieht").
  ? rule en:v(?w) => de:V[$]("erblickt").
    rule en:n("sheep") => de:N[$]("Schaf").
  ? rule en:n("sheep") => de:N[$]("Hammel").
    rule en:n("deer") => de:N[$]("Reh").
  ? rule en:n("deer") => de:N[$]("Hirsch").
    rule en:n("fish") => de:N[$]("Fisch").
  ? rule en:np[CAS=dat](en:n("fish"), ?pp, ?x...) => de:NP[CAS=dat, $](de:N("Reh"), ?pp, ?x...)."#;

fn program(stages: &[(&str, &str, &str)]) -> Program {
    let mut memory = Memory::new();
    let mut text = "version = 2\n".to_owned();
    for (index, (verb, file, content)) in stages.iter().enumerate() {
        text += &format!("[[stage]]\nname = \"s{index}\"\n{verb} = \"{file}\"\n");
        memory = memory.with(file, content);
    }
    let loader = Loader::new(memory.with("p.toml", text));
    loader
        .program("p.toml")
        .unwrap_or_else(|error| panic!("{error}"))
}

fn translator(analysis: &str, transfer: &str) -> Program {
    program(&[
        ("parse", "source.fcfg", SOURCE),
        ("rewrite", "analysis.trs", analysis),
        ("rewrite", "transfer.trs", transfer),
        ("generate", "target.gpsg", TARGET),
    ])
}

fn with_costs(text: &str, rng: &mut Rng) -> String {
    let lines: Vec<&str> = text
        .lines()
        .filter(|line| !line.starts_with("  ?") || rng.bool())
        .collect();
    let text = lines.join("\n").replace("  ? ", "");
    let priced = text
        .split_inclusive('$')
        .map(|part| part.replace('$', &format!("cost={}", rng.u8(..6).saturating_sub(3))));
    priced.collect()
}

/// Each result with its cost, and the items that it came from.
fn histories(translation: &Translation) -> Vec<String> {
    let levels = translation.levels();
    let history = |mut index: usize| {
        let mut items = Vec::new();
        for level in levels.iter().rev() {
            let item = &level.items[index];
            items.push(format!("{item} at {}", item.cost()));
            index = item.origin();
        }
        items.join(" from ")
    };
    (0..translation.results().len()).map(history).collect()
}

/// Gives the number of results.
fn assert_same_start(program: &Program, input: &str, case: &str) -> usize {
    let all = Runner::new(program)
        .run(input)
        .unwrap_or_else(|error| panic!("{error}\n{case}"));
    let wanted = histories(&all);
    for most in [1, 2, 7, 40] {
        let first = Runner::new(program)
            .max(most)
            .trace(most == 2)
            .run(input)
            .unwrap();
        assert_eq!(
            histories(&first),
            wanted[..most.min(wanted.len())],
            "{input}, {most}: {case}"
        );
        assert_eq!(first.failed_stage(), all.failed_stage(), "{input}: {case}");
        assert_eq!(
            first.diagnostics().is_empty(),
            !wanted.is_empty(),
            "{input}: {case}"
        );
        assert!(first.count() == all.count() || (first.count().is_none() && wanted.len() >= most));
    }
    wanted.len()
}

#[test]
fn the_first_sentences_are_those_of_the_listing() {
    let mut counts = Vec::new();
    for seed in 0..crate::properties::cases() / 2 {
        let rng = &mut Rng::with_seed(seed);
        let analysis = with_costs(ANALYSIS, rng);
        let transfer = with_costs(TRANSFER, rng);
        let mut noun = || rng.choice(["sheep", "deer", "fish", "fish"]).unwrap();
        let mut sentence = format!("{} see {}", noun(), noun());
        for _ in 0..seed % 4 {
            sentence += &format!(" near {}", noun());
        }
        counts.push(assert_same_start(
            &translator(&analysis, &transfer),
            &sentence,
            &format!("seed {seed}"),
        ));
    }
    assert!(
        counts.contains(&0) && counts.iter().any(|&count| count > 100),
        "too tame: {counts:?}"
    );
}

#[test]
fn the_first_terms_are_those_of_the_listing() {
    let mut ambiguous = 0;
    for seed in 0..crate::properties::cases() {
        let forms = Forms {
            runs: true,
            fresh: seed % 5 == 0,
            ..Forms::default()
        };
        let mut generator = Generator::new(seed, forms);
        let tree = generator.term();
        let rng = &mut Rng::with_seed(seed);
        let mut rules = || {
            let text = write_rules(&generator.system(&tree)).concat();
            let priced = text
                .replace("=> en:a(", "=> en:a[$](")
                .replace("=> en:b(", "=> en:b[$](");
            format!("from de to en.\n{}", with_costs(&priced, rng))
        };
        let first = rules();
        let second = rules().replace("en", "fr").replace("de", "en");
        let program = program(&[("rewrite", "1.trs", &first), ("rewrite", "2.trs", &second)]);
        let term = write_tree(&tree, &mut BTreeSet::new());
        ambiguous +=
            usize::from(assert_same_start(&program, &term, &format!("{first}{second}")) > 7);
    }
    assert!(ambiguous > 5, "too tame: {ambiguous}");
}

#[test]
fn costs_add_up_and_leave_the_terms() {
    let program = program(&[
        (
            "rewrite",
            "1.trs",
            "from a to b. rule a:x => b:p[cost=2]. rule a:x => b:q[cost=1](b:r[cost=2]).",
        ),
        (
            "rewrite",
            "2.trs",
            "from b to c. rule b:p[~cost] => c:p[cost=5]. rule b:q(?_) => c:q. rule b:q(?_) => c:p[cost=3].",
        ),
    ]);
    let translation = Runner::new(&program).run("a:x").unwrap();
    assert_eq!(
        histories(&translation),
        ["c:q at 3 from b:q(b:r) at 3", "c:p at 6 from b:q(b:r) at 3"]
    );
}

#[test]
fn the_first_form_of_a_cell_comes_first() {
    let grammar = r#"category V. feature M: ind, imp. start V.
        stem "rauchen": V; "rauche": [ind]; "rauchst": [imp]; "rauche": [imp]."#;
    let program = program(&[("generate", "g.gpsg", grammar)]);
    let translation = Runner::new(&program)
        .max(1)
        .run(r#"a:V[M=imp]("rauchen")"#)
        .unwrap();
    assert!(translation.results().eq(["rauchst"]));
}

#[test]
fn counting_lists_all_results_unless_that_reaches_a_limit() {
    let rules = "from a to b. rule a:l(?x...) => b:l(?x...). rule a:x => b:p. rule a:x => b:q.";
    let program = program(&[("rewrite", "1.trs", rules)]);
    let mut runner = Runner::new(&program).max(1).counting(true);
    assert_eq!(runner.run("a:l(a:x, a:x)").unwrap().count(), Some(4));
    let vast = runner
        .run(&format!("a:l({})", ["a:x"; 40].join(", ")))
        .unwrap();
    assert_eq!((vast.count(), vast.results().len()), (None, 1));
}

#[test]
fn the_first_of_billions_of_sentences_needs_few_of_them() {
    let free = |text: &str| text.replace("  ? ", "").replace('$', "cost=0");
    let sentence = format!("sheep see sheep{}", " near sheep".repeat(14));
    let program = translator(&free(ANALYSIS), &free(TRANSFER));
    let translation = Runner::new(&program).max(1).run(&sentence).unwrap();
    assert_eq!(translation.results().next().unwrap().split(' ').count(), 31);
    assert_eq!(translation.count(), None);
}

#[test]
fn a_cost_that_every_reading_pays_is_found_without_listing_them() {
    let analysis = ANALYSIS.replace('$', "cost=0");
    let transfer = TRANSFER
        .replace("  ? ", "")
        .replace("V[$]", "V[cost=3]")
        .replace('$', "cost=0");
    // 429 analyses, each with 2^14 terms.
    let sentence = format!("deer see sheep{}", " near sheep".repeat(6));
    let translation = Runner::new(&translator(&analysis, &transfer))
        .max(1)
        .run(&sentence)
        .unwrap();
    assert_eq!(translation.levels()[3].items[0].cost(), 3);
    assert!(translation.results().next().unwrap().starts_with("Hirsch"));
}

fn assert_packs_its_trees(grammar: &Grammar, sentence: &str) -> usize {
    let forest = Parser::new(grammar).parse(sentence).unwrap();
    let trees: BTreeSet<Term> = forest
        .trees()
        .map(|tree| tree.unwrap().to_term("syn"))
        .collect();
    let packed = forest.to_term("syn").unwrap();
    let listed: Vec<Term> = match packed {
        Some(term) => rewrite(&system(""), &term.to_string()).iter().collect(),
        None => Vec::new(),
    };
    assert!(trees.iter().eq(&listed), "{sentence}");
    listed.len()
}

#[test]
fn a_forest_as_a_term_has_the_terms_of_its_trees() {
    let source = Grammar::from_text("source.fcfg", SOURCE).unwrap();
    assert_eq!(
        assert_packs_its_trees(&source, "fish see deer near fish near sheep near deer"),
        14 + 5
    );
    for (grammar, sentence) in [
        (
            "german",
            "Wen hat die Frau mit dem Buch in dem Haus mit dem Kind in dem Garten gesehen?",
        ),
        (
            "english",
            "Who do you believe that the woman gave a book in the house with the child in the garden?",
        ),
    ] {
        let grammar = Grammar::load(format!("grammars/v1/{grammar}.gpsg")).unwrap();
        assert!(
            assert_packs_its_trees(&grammar, sentence) > 12,
            "{sentence}"
        );
    }
    let flat = Grammar::from_text("target.gpsg", TARGET).unwrap();
    let sentence = "Schaf Fisch bei Schaf an Fische bei Hirsch bei Fisch sieht";
    assert!(assert_packs_its_trees(&flat, sentence) > 12);
    // Too many to list, so this would fail if the forest were not packed.
    let long = format!("fish see deer{}", " near sheep".repeat(18));
    assert!(
        Parser::new(&source)
            .parse(&long)
            .unwrap()
            .to_term("syn")
            .unwrap()
            .is_some()
    );
}
