//! A naive evaluator of Datalog: it applies every rule to all tuples until nothing is added.

use std::collections::{BTreeMap, BTreeSet};

pub type Tuple = Vec<u32>;
pub type Facts = BTreeMap<String, BTreeSet<Tuple>>;

/// For a built-in and its arguments, of which the unbound are `None`, the tuples that hold. `None`
/// if the name is that of a relation.
pub type BuiltIn<'a> = dyn FnMut(&str, &[Option<u32>]) -> Option<Vec<Tuple>> + 'a;

#[derive(Clone)]
struct Literal {
    is_negated: bool,
    name: String,
    terms: Vec<String>,
}

#[derive(Clone)]
pub struct Clause {
    head: Literal,
    body: Vec<Literal>,
}

type Substitution<'a> = Vec<(&'a str, u32)>;

/// The rules of a text, each with single spaces and without its full stop.
pub fn rule_texts(text: &str) -> Vec<String> {
    let lines = text.lines().filter(|line| !line.starts_with('%'));
    let words: Vec<&str> = lines.flat_map(str::split_whitespace).collect();
    let text = words.join(" ");
    text.split_terminator('.')
        .map(|rule| rule.trim().to_owned())
        .collect()
}

/// The rules of each stratum.
pub fn read(program: &str) -> Vec<Vec<Clause>> {
    let clause = |text: &String| {
        let mut literals = text.split_terminator(')').map(|literal| {
            let literal = literal.trim_start_matches([' ', ',', ':', '-']);
            let (name, terms) = literal.split_once('(').expect("a literal has terms");
            Literal {
                is_negated: name.starts_with("not "),
                name: name.trim_start_matches("not ").to_owned(),
                terms: terms.split(", ").map(String::from).collect(),
            }
        });
        Clause {
            head: literals.next().expect("a rule has a head"),
            body: literals.collect(),
        }
    };
    let strata = program.split("% ----");
    strata
        .map(|text| rule_texts(text).iter().map(clause).collect())
        .collect()
}

fn value(term: &str, known: &Substitution) -> Option<u32> {
    let bound = known.iter().find(|(name, _)| *name == term);
    bound.map(|&(_, value)| value).or_else(|| term.parse().ok())
}

fn solve<'a>(
    clause: &'a Clause,
    done: usize,
    known: &mut Substitution<'a>,
    (facts, built_in): (&Facts, &mut BuiltIn),
    heads: &mut Vec<Tuple>,
) {
    let Some(literal) = clause.body.get(done) else {
        let terms = clause.head.terms.iter();
        heads.push(
            terms
                .map(|term| value(term, known).expect("the body binds the head"))
                .collect(),
        );
        return;
    };
    let arguments: Vec<Option<u32>> = literal
        .terms
        .iter()
        .map(|term| value(term, known))
        .collect();
    let mut tuples = built_in(&literal.name, &arguments).unwrap_or_else(|| {
        let stored = facts.get(&literal.name);
        let stored = stored.unwrap_or_else(|| panic!("`{}` is not defined", literal.name));
        let prefix: Tuple = arguments.iter().map_while(|&argument| argument).collect();
        let later = stored.range(prefix.clone()..);
        later
            .take_while(|tuple| tuple.starts_with(&prefix))
            .cloned()
            .collect()
    });
    tuples.retain(|tuple| {
        assert_eq!(tuple.len(), arguments.len(), "{}", literal.name);
        tuple
            .iter()
            .zip(&arguments)
            .all(|(&found, wanted)| wanted.is_none_or(|it| it == found))
    });
    if literal.is_negated {
        if tuples.is_empty() {
            solve(clause, done + 1, known, (facts, built_in), heads);
        }
        return;
    }
    let before = known.len();
    for tuple in tuples {
        let terms = literal.terms.iter().map(String::as_str);
        known.extend(terms.zip(tuple).filter(|(term, _)| *term != "_"));
        solve(clause, done + 1, known, (facts, built_in), heads);
        known.truncate(before);
    }
}

/// Applies each rule once, and says whether that added anything.
fn apply(clauses: &[&Clause], facts: &mut Facts, built_in: &mut BuiltIn) -> bool {
    let mut derived = Vec::new();
    for clause in clauses {
        let mut heads = Vec::new();
        solve(clause, 0, &mut Vec::new(), (facts, built_in), &mut heads);
        derived.push((&clause.head.name, heads));
    }
    let mut has_grown = false;
    for (name, heads) in derived {
        for head in heads {
            has_grown |= facts.entry(name.clone()).or_default().insert(head);
        }
    }
    has_grown
}

/// Runs one stratum, with the earlier rules that depend on it. A rule with a negation gets its turn
/// only when the others have nothing to add.
pub fn run(strata: &[Vec<Clause>], stratum: usize, facts: &mut Facts, built_in: &mut BuiltIn) {
    let own = &strata[stratum];
    for clause in own {
        facts.entry(clause.head.name.clone()).or_default();
    }
    let is_own = |literal: &Literal| own.iter().any(|clause| clause.head.name == literal.name);
    let earlier = strata[..stratum].iter().flatten();
    let (negative, positive): (Vec<&Clause>, Vec<&Clause>) = earlier
        .filter(|clause| clause.body.iter().any(is_own))
        .chain(own)
        .partition(|clause| clause.body.iter().any(|literal| literal.is_negated));
    while apply(&positive, facts, built_in) || apply(&negative, facts, built_in) {}
}
