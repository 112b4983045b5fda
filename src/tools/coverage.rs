//! Which statements of a grammar the analyses of a suite use.

use std::collections::BTreeSet;
use std::fmt;

use crate::api::{Forest, Grammar, Statement};
use crate::base::diagnostic::Place;
use crate::engine::forest::{ForestStep, NodeId};

/// The rules and metarules that some analysis uses. Its `Display` has a line for each of the
/// others, and a line of totals.
///
/// ```
/// let grammar = gpsg::Grammar::from_text("g.cfg", "S -> A | A A \n A -> 'a'")?;
/// let mut coverage = gpsg::Coverage::new(&grammar);
/// coverage.add(&gpsg::Parser::new(&grammar).parse("a")?);
/// assert_eq!(coverage.unused_rules()[0].text, "S -> A A");
/// # Ok::<(), gpsg::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Coverage {
    grammar: Grammar,
    used: BTreeSet<StatementKey>,
}

/// A statement is known by its file and its end, since optional daughters make several rules of it.
type StatementKey = (String, usize);

fn key(place: &Place) -> StatementKey {
    (place.source.name().to_owned(), place.span.end)
}

fn each_once(statements: impl Iterator<Item = Statement>) -> Vec<Statement> {
    let mut seen = BTreeSet::new();
    statements
        .filter(|statement| seen.insert(key(&statement.place)))
        .collect()
}

impl Coverage {
    /// A coverage in which nothing is used as yet.
    pub fn new(grammar: &Grammar) -> Self {
        Coverage {
            grammar: grammar.clone(),
            used: BTreeSet::new(),
        }
    }

    /// Marks all that any analysis of the forest uses.
    pub fn add(&mut self, forest: &Forest) {
        let metarules = &forest.grammar().model().metarules;
        let packed = forest.packed();
        let mut used = BTreeSet::new();
        for node in 0..packed.size() as u32 {
            for step in packed.steps(NodeId(node)) {
                if let ForestStep::Phrase { rule, .. } = step {
                    used.insert(*rule as usize);
                }
            }
        }
        for rule in used.into_iter().map(|rule| &packed.rules[rule]) {
            self.used.insert(key(&rule.origin.place));
            for &metarule in &rule.metarules {
                self.used.insert(key(&metarules[metarule].origin.place));
            }
        }
    }

    /// The rules that no analysis uses, neither as they stand nor through a metarule.
    pub fn unused_rules(&self) -> Vec<Statement> {
        self.unused(self.grammar.rules())
    }

    /// The metarules that no analysis uses.
    pub fn unused_metarules(&self) -> Vec<Statement> {
        self.unused(self.grammar.metarules())
    }

    /// How many rules and metarules the grammar has, as they are written.
    pub fn total(&self) -> usize {
        each_once(self.grammar.rules().chain(self.grammar.metarules())).len()
    }

    fn unused(&self, statements: impl Iterator<Item = Statement>) -> Vec<Statement> {
        each_once(statements.filter(|statement| !self.used.contains(&key(&statement.place))))
    }
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rules = self.unused_rules();
        for Statement {
            name, text, place, ..
        } in &rules
        {
            writeln!(
                f,
                "{place}: unused rule {}",
                name.as_ref().unwrap_or(text).trim_end()
            )?;
        }
        let metarules = self.unused_metarules();
        for Statement { name, place, .. } in &metarules {
            match name {
                Some(name) => writeln!(f, "{place}: unused metarule {name}")?,
                None => writeln!(f, "{place}: unused metarule")?,
            }
        }
        let total = self.total();
        let used = total - rules.len() - metarules.len();
        let kinds = if self.grammar.metarules().len() == 0 {
            "rules"
        } else {
            "rules and metarules"
        };
        writeln!(f, "{used} of {total} {kinds} are used")
    }
}
