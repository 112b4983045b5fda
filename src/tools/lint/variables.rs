//! Variables that an NLTK production uses once. The reader of `.gpsg` finds those itself.
//!
//! Many grammars write `N[NUM=?n] -> 'sheep'` for "any number", which does no harm. So a variable is
//! reported only if something lacks its value, or another symbol could have shared it.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::findings::{Findings, WarningKind, narrow, some_of};
use crate::base::diagnostic::{Diagnostic, Place, nearest};
use crate::model::category::{Atom, Category, Feature, Value};
use crate::model::grammar::Model;
use crate::model::semantics;
use crate::notation::nltk::Production;

struct VariableUse<'p> {
    name: &'p str,
    /// 0 for the mother, and then the daughters.
    symbol: usize,
    /// The feature of the symbol, under which it stands at any depth.
    outermost: Feature,
    /// The feature that it is the value of. `None` in an expression, a tuple, a set or a list.
    feature: Option<Feature>,
}

fn symbols(production: &Production) -> impl Iterator<Item = &Category> {
    std::iter::once(&production.mother).chain(&production.daughters)
}

fn uses(production: &Production) -> Vec<VariableUse<'_>> {
    let mut found = Vec::new();
    for (symbol, category) in symbols(production).enumerate() {
        for (outermost, value) in &category.features {
            let mut open = vec![(Some(*outermost), value)];
            while let Some((feature, value)) = open.pop() {
                match value {
                    Value::Variable(variable) => found.push(VariableUse {
                        name: &production.variable_names[variable.0 as usize],
                        symbol,
                        outermost: *outermost,
                        feature,
                    }),
                    Value::Category(inner) => {
                        let is_plain = feature.is_some() && !semantics::is_compound(inner);
                        for (feature, value) in inner.features.iter().rev() {
                            open.push((if is_plain { Some(*feature) } else { None }, value));
                        }
                    }
                    Value::Atom(_) => {}
                }
            }
        }
    }
    // Tags and the variables of logic have other names.
    found.retain(|used| used.name.starts_with('?'));
    found
}

/// Each category's name with each feature that the grammar gives it anywhere.
type Bearers = FxHashSet<(Option<Atom>, Feature)>;

/// The lone variables of a production that are worth a warning, each with the one likely meant.
fn lone<'p>(
    production: &'p Production,
    bearers: &Bearers,
    model: &Model,
) -> Vec<(&'p str, Option<&'p str>)> {
    let uses = uses(production);
    let mut counts: IndexMap<&str, usize> = IndexMap::new();
    for used in &uses {
        *counts.entry(used.name).or_default() += 1;
    }
    let mut found = Vec::new();
    for used in &uses {
        // `/?x` asks for a gap, which no mention would forbid.
        let is_gap = Some(used.outermost) == model.slash && used.feature == Some(Feature::CAT);
        if counts[used.name] > 1 || is_gap {
            continue;
        }
        let could_share = |(symbol, other): (usize, &Category)| {
            symbol != used.symbol
                && bearers.contains(&(other.atom(Feature::CAT), used.outermost))
                && other.atom(used.outermost).is_none()
        };
        let is_wanted = used.feature.is_none() && used.symbol == 0;
        if !is_wanted
            && (used.outermost == Feature::CAT || !symbols(production).enumerate().any(could_share))
        {
            continue;
        }
        // Only variables of one feature are of one sort, however alike the names of others are.
        let mut rivals = Vec::new();
        for other in &uses {
            if other.outermost == used.outermost
                && other.symbol != used.symbol
                && (other.feature == used.feature
                    || other.feature.is_none()
                    || used.feature.is_none())
            {
                rivals.push(other.name);
            }
        }
        let is_only_rival = used.feature.is_some()
            && uses.iter().all(|other| other.feature.is_some())
            && rivals.iter().all(|name| *name == rivals[0]);
        let meant = if is_only_rival {
            rivals.first().copied()
        } else {
            let mut near = nearest(used.name, rivals).into_iter();
            near.find(|name| counts[name] == 1 && name.len() > 2)
        };
        found.push((used.name, meant));
    }
    found
}

fn warning(line: &Place, lone: &IndexMap<&str, Option<&str>>) -> Diagnostic {
    let names = some_of(lone.keys().map(|name| format!("`{name}`")));
    let mut warning = Diagnostic::warning(match lone.len() {
        1 => format!("the variable {names} is used only once"),
        _ => format!("the variables {names} are each used only once"),
    });
    for name in lone.keys() {
        warning = warning.at(narrow(line, name));
    }
    if let Some((name, Some(meant))) = lone.iter().rfind(|(_, meant)| meant.is_some()) {
        warning = warning.help(match lone.len() {
            1 => format!("did you mean `{meant}`?"),
            _ => format!("for `{name}`, did you mean `{meant}`?"),
        });
    }
    warning.help("a variable shares a value only between its mentions in one production")
}

pub(super) fn check(productions: &[Production], model: &Model, findings: &mut Findings) {
    let mut bearers = Bearers::default();
    for category in productions.iter().flat_map(symbols) {
        for (feature, _) in &category.features {
            bearers.insert((category.atom(Feature::CAT), *feature));
        }
    }
    for line in productions.chunk_by(|a, b| a.origin.place.span.start == b.origin.place.span.start)
    {
        let mut found = IndexMap::new();
        for production in line {
            found.extend(lone(production, &bearers, model));
        }
        // A variable of the mother has its use if one of the alternatives shares it.
        for production in line {
            if found.is_empty() {
                break;
            }
            let uses = uses(production);
            for used in uses.iter().filter(|used| used.symbol > 0) {
                if uses
                    .iter()
                    .any(|other| other.symbol == 0 && other.name == used.name)
                {
                    found.shift_remove(used.name);
                }
            }
        }
        // The place of a line's last alternative covers the whole line.
        let place = &line[line.len() - 1].origin.place;
        if !found.is_empty() {
            findings.add(WarningKind::Variable, place, warning(place, &found));
        }
    }
}
