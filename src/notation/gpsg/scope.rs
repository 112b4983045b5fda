//! The variables and the choices of one statement.

use super::syntax::Name;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::model::category::{Category, Variable};

/// One reading of a statement: its variables, and a choice at each `|` and each optional daughter.
#[derive(Default)]
pub(super) struct Scope {
    variables: Vec<Occurrences>,
    choices: Vec<Alternatives>,
    /// How many of the choices this reading has met so far.
    made: usize,
    /// Why there may be no choice here.
    pub single: Option<&'static str>,
    /// Whether the categories at hand repeat, so that one mention of a variable is many.
    pub repeated: bool,
}

struct Alternatives {
    taken: usize,
    options: usize,
}

struct Occurrences {
    /// None for a variable that an alias brought.
    first: Option<Name>,
    holds_category: bool,
    is_meaningful: bool,
}

impl Scope {
    /// For something that can have no choices.
    pub fn single(what: &'static str) -> Self {
        Scope {
            single: Some(what),
            ..Scope::default()
        }
    }

    pub fn choose(&mut self, options: usize) -> usize {
        if self.made == self.choices.len() {
            self.choices.push(Alternatives { taken: 0, options });
        }
        self.made += 1;
        self.choices[self.made - 1].taken
    }

    /// Moves on to the next combination of choices, if there is one.
    pub fn advance(&mut self) -> bool {
        while let Some(Alternatives { taken, options }) = self.choices.pop() {
            if taken + 1 < options {
                self.choices.push(Alternatives {
                    taken: taken + 1,
                    options,
                });
                self.made = 0;
                self.single = None;
                self.variables.clear();
                return true;
            }
        }
        false
    }

    pub fn variable(
        &mut self,
        name: &Name,
        holds_category: bool,
        on_foot: bool,
    ) -> Result<Variable> {
        let named = |other: &Occurrences| {
            other
                .first
                .as_ref()
                .is_some_and(|first| first.text == name.text)
        };
        let Some(index) = self.variables.iter().position(named) else {
            let is_meaningful = on_foot || self.repeated;
            self.variables.push(Occurrences {
                first: Some(name.clone()),
                holds_category,
                is_meaningful,
            });
            return Ok(Variable(self.variables.len() as u32 - 1));
        };
        let earlier = &mut self.variables[index];
        earlier.is_meaningful = true;
        match &earlier.first {
            Some(first) if earlier.holds_category != holds_category => {
                let diagnostic = name.fault(format!(
                    "`?{}` cannot be both a category and a named value",
                    name.text
                ));
                Err(diagnostic
                    .label(first.place.clone(), "first used here")
                    .into())
            }
            _ => Ok(Variable(index as u32)),
        }
    }

    /// Gives the category of an alias variables of its own.
    pub fn adopt(&mut self, category: &mut Category) {
        let first = self.variables.len() as u32;
        category.rename(&mut |_, Variable(number)| {
            let fresh = || Occurrences {
                first: None,
                holds_category: false,
                is_meaningful: true,
            };
            self.variables.resize_with(
                self.variables.len().max((first + number + 1) as usize),
                fresh,
            );
            Some(Variable(first + number))
        });
    }

    pub fn mark_meaningful(&mut self, variable: Variable) {
        self.variables[variable.0 as usize].is_meaningful = true;
    }

    pub fn lone_variables(&self) -> impl Iterator<Item = Diagnostic> {
        self.variables
            .iter()
            .filter(|variable| !variable.is_meaningful)
            .flat_map(|variable| &variable.first)
            .map(|name| {
                let warning =
                    Diagnostic::warning(format!("the variable `?{}` is used only once", name.text));
                let others = self
                    .variables
                    .iter()
                    .flat_map(|other| &other.first)
                    .map(|other| other.place.text());
                warning
                    .at(name.place.clone())
                    .help("it shares nothing, so it is the same as no mention")
                    .suggest(name.place.text(), others)
            })
    }
}
