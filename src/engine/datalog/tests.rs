//! `program.dl` is the specification: a naive evaluator reads it, calls the engine's built-ins, and
//! must derive the engine's tuples.

mod evaluator;
#[allow(dead_code)]
#[path = "../../../tests/parsing/random_grammar.rs"]
mod random_grammar;

use std::collections::BTreeSet;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;

use super::builtins::Builtins;
use super::chart::Obstacle;
use super::corners::Neighbours;
use super::filters::Filters;
use super::violations::joint_outline;
use super::{DatalogParser, Relations, unpack};
use crate::engine::dotted::{Move, START, State, Symbol};
use crate::engine::principles::EarlierSisters;
use crate::model::category::{Category, FrameId, Outline};
use crate::model::grammar::{EntryId, Model};
use crate::model::text::Sentence;
use crate::{Grammar, Parser};
use evaluator::{Facts, Tuple};

const PROGRAM: &str = include_str!("program.dl");

/// Random grammars seldom have an FCR that a daughter and its constituent violate only together.
const DECIDED_FCR: &str = r#"rule S -> A, B[F=a]. fcr B[F=a] => [G=c]. word "y": B[G=d]."#;

/// The built-ins on numbers. Mothers are numbered after the symbols, and the outlines that the
/// chart adds after those.
struct Numbered<'a, 'm> {
    model: &'m Model,
    builtins: &'a mut Builtins<'m>,
    filters: &'a Filters<'a>,
    outlines: Vec<Category>,
    /// The sides of the LP statements, and then those of the FCRs.
    patterns: Vec<&'m Category>,
    entries: IndexSet<EntryId>,
    sisters: IndexSet<EarlierSisters>,
    neighbours: Neighbours,
}

impl Numbered<'_, '_> {
    fn mother(&self, number: u32) -> u32 {
        self.builtins.trees.table().symbols.len() as u32 + number
    }

    fn facts(&mut self, sentence: &Sentence) -> Facts {
        let mut facts = Facts::new();
        for name in ["daughter", "mother", "lp", "fcr", "reading"] {
            facts.insert(name.to_owned(), BTreeSet::new());
        }
        let mut add =
            |name: &str, tuple: Tuple| facts.entry(name.to_owned()).or_default().insert(tuple);
        let table = self.builtins.trees.table();
        add("start", vec![START.0]);
        add("last", vec![sentence.end()]);
        for rule in table.ids() {
            add("mother", vec![rule.0, self.mother(table.mother(rule).0)]);
            for (index, symbol) in (0..).zip(table.daughters(rule)) {
                add("daughter", vec![rule.0, index, symbol.0, 0]);
            }
        }
        for symbol in 0..table.symbols.len() as u32 {
            add("outline", vec![symbol]);
        }
        for pair in &self.model.precedence.pairs {
            add("lp", vec![pair.before as u32, pair.after as u32]);
        }
        for fcr in &self.model.fcrs {
            let first = self.patterns.len() as u32;
            self.patterns.extend([&fcr.condition, &fcr.consequence]);
            add("fcr", vec![first, first + 1]);
        }
        for reading in &sentence.readings {
            let entry = self.entries.insert_full(reading.entry).0 as u32;
            add("reading", vec![reading.start, reading.end, entry]);
        }
        facts
    }

    fn call(&mut self, name: &str, arguments: &[Option<u32>]) -> Option<Vec<Tuple>> {
        let given = |index: usize| {
            arguments[index].unwrap_or_else(|| panic!("`{name}` needs term {index}"))
        };
        let test = |holds: bool| {
            let tuple = (0..arguments.len()).map(given).collect();
            if holds { vec![tuple] } else { Vec::new() }
        };
        let pairs = |pairs: &[(u32, u32)]| pairs.iter().map(|&(a, b)| vec![a, b]).collect();
        let after_first =
            |values: Vec<u32>| values.into_iter().map(|it| vec![given(0), it]).collect();
        Some(match name {
            "extends" | "clashes" => {
                let outline = &self.outlines[given(0) as usize];
                let pattern = self.patterns[given(1) as usize];
                let holds = if name == "extends" {
                    outline.has_values_of(pattern)
                } else {
                    !outline.is_compatible(pattern)
                };
                test(holds && !pattern.has_variables())
            }
            "compatible" => test(
                self.outlines[given(0) as usize].is_compatible(&self.outlines[given(1) as usize]),
            ),
            "wants" => {
                let (wants, _) = self.builtins.wants(State(given(0)));
                wants
                    .iter()
                    .map(|(symbol, step)| vec![given(0), symbol.0, step.0])
                    .collect()
            }
            "builds" => {
                let dots = &self.builtins.trees.dots;
                let mothers = dots[dots[Move(given(0))].target].mothers.iter();
                after_first(mothers.map(|mother| self.mother(mother.0)).collect())
            }
            "word" => after_first(
                self.builtins
                    .word(self.entries[given(0) as usize])
                    .iter()
                    .map(|cat| cat.0)
                    .collect(),
            ),
            "fits" => after_first(
                self.builtins
                    .fits(FrameId(given(0)))
                    .iter()
                    .map(|symbol| symbol.0)
                    .collect(),
            ),
            "joint" => {
                let joint = joint_outline(
                    &mut self.builtins.trees,
                    FrameId(given(0)),
                    Symbol(given(1)),
                );
                let known = self.outlines.iter().position(|known| *known == joint);
                let number = known.unwrap_or_else(|| {
                    self.outlines.push(joint);
                    self.outlines.len() - 1
                });
                vec![vec![given(0), given(1), number as u32]]
            }
            "root" => test(self.builtins.is_root(FrameId(given(0))).unwrap()),
            "fill" => {
                let next = self
                    .builtins
                    .fill(State(given(0)), Move(given(1)), FrameId(given(2)));
                next.iter()
                    .map(|next| vec![given(0), given(1), given(2), next.0])
                    .collect()
            }
            "admit" => {
                let (mothers, _) = self.builtins.admit(State(given(0)));
                mothers
                    .iter()
                    .map(|built| vec![given(0), built.rule.0, built.cat.0])
                    .collect()
            }
            "sisters" => {
                let trees = &mut self.builtins.trees;
                let partials = trees.partials(State(given(0))).to_vec();
                let each = partials.into_iter().map(|(rule, partial)| {
                    trees
                        .admitter
                        .earlier_sisters(trees.dots.table.rule(rule), partial)
                });
                let common = each.reduce(|a, b| a.common(&b)).unwrap_or_default();
                after_first(vec![self.sisters.insert_full(common).0 as u32])
            }
            "passed" => after_first(self.sisters[given(0) as usize].passed.clone()),
            "summed_up" => after_first(self.sisters[given(0) as usize].barred.clone()),
            "opens" => pairs(&self.neighbours.first),
            "closes" => pairs(&self.neighbours.last),
            "adjacent" => pairs(&self.neighbours.adjacent),
            "viable" => test(
                self.filters
                    .is_viable(self.builtins, Move(given(0)), given(1)),
            ),
            _ => return None,
        })
    }
}

#[test]
fn the_program_gives_the_edges_of_the_engine() {
    let mut totals = [0; 3];
    for seed in 0..60 {
        let (data, lengths) = match seed % 3 {
            0 => (random_grammar::Grammar::flat(seed), [3, 4, 4]),
            kind => (random_grammar::Grammar::random(seed, kind == 1), [0, 2, 3]),
        };
        let mut text = data.text();
        if seed % 2 == 0 {
            text += DECIDED_FCR;
        }
        // Some random metarules are refused.
        let Ok(grammar) = Grammar::from_text("random.gpsg", &text) else {
            continue;
        };
        let mut random = fastrand::Rng::with_seed(seed);
        for length in lengths {
            let words: Vec<&str> = (0..length)
                .map(|_| random_grammar::WORDS[random.usize(..3)])
                .collect();
            let found = compare(&grammar, &words.join(" "), &format!("seed {seed}:\n{text}"));
            for (total, found) in totals.iter_mut().zip(found) {
                *total += found;
            }
        }
    }
    assert!(
        totals.iter().all(|&total| total >= 5),
        "too few cases: {totals:?}"
    );
}

/// Each rule stands in a comment above the code that runs it, with its number and no other wording.
#[test]
fn the_source_quotes_each_rule_of_the_program() {
    let mut quoted = BTreeSet::new();
    for folder in ["datalog", "dotted"] {
        for file in std::fs::read_dir(format!(
            "{}/src/engine/{folder}",
            env!("CARGO_MANIFEST_DIR")
        ))
        .unwrap()
        {
            let path = file.unwrap().path();
            if path.extension().is_none_or(|extension| extension != "rs") {
                continue;
            }
            let source = std::fs::read_to_string(path).unwrap();
            let mut rule = String::new();
            for comment in source
                .lines()
                .filter_map(|line| line.trim().strip_prefix("// "))
            {
                if comment.contains(":-") || !rule.is_empty() {
                    rule = format!("{rule} {}", comment.trim());
                }
                if rule.ends_with(").") {
                    quoted.insert(std::mem::take(&mut rule).trim().to_owned());
                }
            }
        }
    }
    let rules = (1..).zip(evaluator::rule_texts(PROGRAM));
    let rules: BTreeSet<String> = rules
        .map(|(number, rule)| format!("{number}. {rule}."))
        .collect();
    assert_eq!(quoted, rules);
}

/// How often the engine had an analysis, and how often an FCR and an LP statement blocked an edge.
fn compare(grammar: &Grammar, words: &str, context: &str) -> [usize; 3] {
    let model = &**grammar.model();
    let sentence = Parser::new(grammar).read(words).unwrap();
    let rules = grammar.rules_within(&grammar.bound(&sentence)).unwrap();
    let relations = Arc::new(Relations::new(model, rules));
    let deadline = grammar.limits().deadline();
    let parser = DatalogParser::new(model, relations.clone(), grammar.limits());
    let mut tables = parser.new_tables(deadline).unwrap();
    let (chart, blocked) = tables.chart(&sentence, deadline, true).unwrap();
    let builtins = tables.builtins.get_mut();
    let roots = unpack::roots(&chart, builtins).unwrap();

    let table = &relations.table;
    let filters = Filters::new(
        &mut tables.corners,
        tables.supply.as_mut(),
        builtins,
        &sentence,
    );
    let mut numbered = Numbered {
        model,
        builtins,
        filters: &filters,
        outlines: table
            .symbols
            .iter()
            .chain(&table.mothers)
            .map(Outline::to_category)
            .collect(),
        patterns: model.precedence.sides.iter().collect(),
        entries: IndexSet::new(),
        sisters: IndexSet::new(),
        neighbours: Neighbours::default(),
    };
    let mut facts = numbered.facts(&sentence);
    // Each call of `first` would make new dots, so the evaluator gets the engine's.
    let bare = tables
        .empties
        .column
        .active
        .iter()
        .map(|bundle| bundle.content);
    let first: Vec<Tuple> = bare
        .filter(|&state| numbered.builtins.is_first(state))
        .map(|state| vec![state.0])
        .collect();
    let strata = evaluator::read(PROGRAM);
    for stratum in 0..strata.len() {
        let mut nullable = FixedBitSet::with_capacity(table.symbols.len());
        nullable.extend(
            facts
                .get("empty")
                .into_iter()
                .flatten()
                .map(|tuple| tuple[0] as usize),
        );
        numbered.neighbours = Neighbours::new(&relations, &nullable);
        evaluator::run(
            &strata,
            stratum,
            &mut facts,
            &mut |name, arguments| match name {
                "first" => Some(first.clone()),
                _ => numbered.call(name, arguments),
            },
        );
    }

    let check = |name: &str, found: Vec<Tuple>| {
        assert_eq!(
            BTreeSet::from_iter(found),
            facts[name],
            "{name} of `{words}`, {context}"
        );
    };
    let (void, passive) = chart.passive.split_at(tables.empties.passive.len());
    let mut active = Vec::new();
    for (k, column) in (1..).zip(&chart.columns) {
        for bundle in &column.active {
            active.extend(
                bundle
                    .starts
                    .positions()
                    .map(|i| vec![i, k, bundle.content.0]),
            );
        }
    }
    check(
        "precedes",
        table
            .precedes
            .pairs()
            .iter()
            .map(|&(x, y)| vec![x, y])
            .collect(),
    );
    check(
        "feeds",
        relations
            .feeds
            .iter()
            .map(|(mother, symbol)| vec![numbered.mother(mother.0), symbol.0])
            .collect(),
    );
    check("void", void.iter().map(|edge| vec![edge.cat.0]).collect());
    check(
        "passive",
        passive
            .iter()
            .map(|edge| vec![edge.start, edge.end, edge.cat.0])
            .collect(),
    );
    check("active", active);
    check(
        "analysis",
        roots
            .iter()
            .map(|&root| vec![chart.passive[root].cat.0])
            .collect(),
    );

    // `fill` would refuse these too, so the edges alone do not show that the relations are joined.
    let mut by_fcr = BTreeSet::new();
    let mut by_lp = BTreeSet::new();
    for blocked in blocked {
        let edge = [blocked.j, blocked.k, blocked.cat.0];
        match blocked.by {
            Obstacle::Illegal(symbol, _) => _ = by_fcr.insert([&edge[..], &[symbol.0]].concat()),
            Obstacle::Misordered(state, ..) => _ = by_lp.insert([&edge[..], &[state.0]].concat()),
            Obstacle::Fill(..) => {}
        }
    }
    let blocking = evaluator::read(
        "by_fcr(J, K, Cat, Symbol) :- fitting(J, K, Symbol, Cat), joint(Cat, Symbol, X), illegal(X).
         by_lp(J, K, Cat, State) :- offer(J, K, Symbol, Cat, X), waiting(J, Symbol, State, Move),
             viable(Move, K), sisters(State, Sisters), misordered(Sisters, X).",
    );
    evaluator::run(&blocking, 0, &mut facts, &mut |name, arguments| {
        numbered.call(name, arguments)
    });
    assert_eq!(by_fcr, facts["by_fcr"], "`{words}`, {context}");
    assert_eq!(by_lp, facts["by_lp"], "`{words}`, {context}");
    [roots.len(), by_fcr.len(), by_lp.len()]
}
