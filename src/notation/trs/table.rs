//! Classes and tables. A rule that looks something up in one stands for a rule for each row.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::term::value;
use crate::base::diagnostic::{Diagnostic, Place};
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::model::term::Constant;
use crate::model::term::pattern::{
    Condition, NodePattern, Pattern, RewriteRule, UNEQUAL, ValuePattern,
};
use crate::notation::lexer::Cursor;

pub(super) struct Cell {
    value: Constant,
    place: Place,
}

impl Cell {
    pub fn read(cursor: &mut Cursor) -> Result<Cell> {
        let place = cursor.place();
        let value = value(cursor, "a word or a value")?;
        Ok(Cell { value, place })
    }
}

type TableRow = Vec<Cell>;

/// The cell that each variable of a rule stands for, if any.
type Assignment<'t> = SmallVec<[Option<&'t Cell>; 8]>;

pub(super) enum Rows {
    Named(String),
    Written(Vec<TableRow>),
}

/// The condition that some values are, or are not, a row of a table.
pub(super) struct Lookup {
    pub columns: Vec<ValuePattern>,
    pub negated: bool,
    pub rows: Rows,
    pub place: Place,
}

/// A class is a table of one column.
#[derive(Default)]
pub(super) struct WordTables(IndexMap<String, Vec<TableRow>>);

fn columns(count: usize) -> String {
    format!("{count} {}", if count == 1 { "column" } else { "columns" })
}

impl WordTables {
    /// `motion = "gehen", "fahren"`, or `nouns = ("Hof", "yard"), ("Haus", "house")`
    pub fn read(&mut self, cursor: &mut Cursor) -> Result<()> {
        let (name, _) = cursor.name("a name")?;
        cursor.expect("=")?;
        let rows = self.0.entry(name.to_owned()).or_default();
        cursor.list(|cursor| {
            let start = cursor.offset();
            let row = if cursor.eat("(") {
                let row = cursor.list(Cell::read)?;
                cursor.expect(")")?;
                row
            } else {
                vec![Cell::read(cursor)?]
            };
            if let Some(first) = rows.first()
                && first.len() != row.len()
            {
                let wanted = columns(first.len());
                let found = row.len();
                let error =
                    Diagnostic::error(format!("`{name}` has {wanted}, and this row has {found}"));
                let error = error.at(cursor.since(start));
                return Err(error.label(first[0].place.clone(), "its first row").into());
            }
            rows.push(row);
            Ok(())
        })?;
        Ok(())
    }

    fn rows<'t>(&'t self, lookup: &'t Lookup) -> Result<&'t [TableRow]> {
        let name = match &lookup.rows {
            Rows::Written(rows) => return Ok(rows),
            Rows::Named(name) => name,
        };
        let Some(rows) = self.0.get(name) else {
            let error = Diagnostic::error(format!("there is no class or table `{name}`"));
            let known = self.0.keys().map(String::as_str);
            return Err(error.at(lookup.place.clone()).suggest(name, known).into());
        };
        if rows[0].len() != lookup.columns.len() {
            let error = Diagnostic::error(format!(
                "`{name}` has {}, and this asks for {}",
                columns(rows[0].len()),
                lookup.columns.len()
            ));
            let error = error.at(lookup.place.clone());
            return Err(error
                .label(rows[0][0].place.clone(), "its first row")
                .into());
        }
        Ok(rows)
    }

    /// Appends the rules that `rule` stands for.
    pub fn expand(
        &self,
        mut rule: RewriteRule,
        lookups: &[Lookup],
        rules: &mut Vec<RewriteRule>,
        limits: &Limits,
    ) -> Result<()> {
        let room = limits.derived_rules.saturating_sub(rules.len());
        let mut assignments = vec![Assignment::from_elem(None, rule.variables.len())];
        for lookup in lookups {
            check_use(&rule, lookup)?;
            let rows = self.rows(lookup)?;
            if lookup.negated {
                let excluded: Vec<Condition> =
                    rows.iter().map(|row| differs(&rule, lookup, row)).collect();
                rule.conditions.extend(excluded);
                continue;
            }
            let joined = assignments.iter().flat_map(|known| {
                rows.iter()
                    .filter_map(move |row| join(known, &lookup.columns, row))
            });
            assignments = joined.take(room.saturating_add(1)).collect();
            if assignments.len() > room {
                let cause = format!("the tables of rule `{}` give too many rules", rule.name);
                let error = limits.exceeded(Limit::DerivedRules, cause);
                return Err(error.map(|diagnostic| diagnostic.at(lookup.place.clone())));
            }
        }
        let mut uses = rule.left.occurrences(rule.variables.len());
        for (var, count) in rule.right.occurrences(uses.len()).into_iter().enumerate() {
            uses[var] += count;
        }
        let mut seen = FxHashSet::default();
        for assignment in &assignments {
            let Some(conditions) = open_conditions(&rule, assignment) else {
                continue;
            };
            // Rows that differ only in columns which the rule does not use give one rule.
            let used = assignment.iter().zip(&uses).filter(|(_, uses)| **uses > 0);
            let values: SmallVec<[Constant; 4]> =
                used.filter_map(|(cell, _)| Some((*cell)?.value)).collect();
            let operands: Vec<ValuePattern> =
                conditions.iter().flat_map(Condition::slots).collect();
            if seen.insert((values, operands)) {
                rules.push(RewriteRule {
                    name: rule.name.clone(),
                    left: filled(&rule.left, assignment),
                    right: filled(&rule.right, assignment),
                    conditions,
                    variables: rule.variables.clone(),
                    parts: rule.parts,
                    place: rule.place.clone(),
                });
            }
        }
        Ok(())
    }
}

/// A lookup whose variables stand nowhere else says nothing, and most likely has a misspelt one.
fn check_use(rule: &RewriteRule, lookup: &Lookup) -> Result<()> {
    let variables = lookup.columns.iter().filter_map(|column| column.var());
    let mut named = variables
        .map(|var| &rule.variables[var])
        .filter(|it| it.name != "_");
    match named.clone().next() {
        Some(first) if named.all(|variable| variable.places.len() == 1) => {
            let message = format!(
                "rule `{}` has `?{}` only in this condition",
                rule.name, first.name
            );
            let known = rule.variables.iter().map(|variable| variable.name.as_str());
            let error = Diagnostic::error(message).at(first.places[0].clone());
            Err(error.suggest(&first.name, known).into())
        }
        _ => Ok(()),
    }
}

/// The condition that the lookup's values are not this row. `?_` stands for any value.
fn differs(rule: &RewriteRule, lookup: &Lookup, row: &[Cell]) -> Condition {
    let mut ways = Vec::new();
    for (&column, cell) in lookup.columns.iter().zip(row) {
        if column
            .var()
            .is_none_or(|var| rule.variables[var].name != "_")
        {
            ways.push(Condition::Compare(
                column,
                UNEQUAL,
                ValuePattern::Is(cell.value),
            ));
        }
    }
    if ways.len() == 1 {
        ways.remove(0)
    } else {
        Condition::Any(ways)
    }
}

fn join<'t>(
    known: &Assignment<'t>,
    columns: &[ValuePattern],
    row: &'t [Cell],
) -> Option<Assignment<'t>> {
    let mut assignment = known.clone();
    for (&column, cell) in columns.iter().zip(row) {
        let wanted = match column {
            ValuePattern::Is(value) => value,
            ValuePattern::Var(var) => assignment[var].get_or_insert(cell).value,
        };
        if wanted != cell.value {
            return None;
        }
    }
    Some(assignment)
}

fn fill(value: ValuePattern, assignment: &Assignment) -> ValuePattern {
    match value.var().and_then(|var| assignment[var]) {
        Some(cell) => ValuePattern::Is(cell.value),
        None => value,
    }
}

/// The conditions that the row does not decide. `None` if it fails one.
fn open_conditions(rule: &RewriteRule, assignment: &Assignment) -> Option<Vec<Condition>> {
    let mut open = Vec::new();
    for condition in &rule.conditions {
        let condition = condition.map(&|value| fill(value, assignment));
        if condition.holds(&ValuePattern::value) {
            continue;
        } else if condition.slots().iter().all(|value| value.var().is_none()) {
            return None;
        }
        open.push(condition);
    }
    Some(open)
}

fn filled(pattern: &Pattern, assignment: &Assignment) -> Pattern {
    let node = match pattern {
        &Pattern::Word(word) => return Pattern::Word(fill(word, assignment)),
        Pattern::Node(node) => node,
        variable => return variable.clone(),
    };
    // What is said about a word is best said at the cell that has it.
    let place = match node.children[..] {
        [Pattern::Word(ValuePattern::Var(var))] => assignment[var].map(|cell| &cell.place),
        _ => None,
    };
    let features = node
        .features
        .iter()
        .map(|&(feature, value)| (feature, fill(value, assignment)));
    Pattern::Node(Box::new(NodePattern {
        name: fill(node.name, assignment),
        features: features.collect(),
        absent: node.absent.clone(),
        carried: node.carried.clone(),
        children: node
            .children
            .iter()
            .map(|child| filled(child, assignment))
            .collect(),
        layout: node.layout.clone(),
        place: place.unwrap_or(&node.place).clone(),
        ..**node
    }))
}
