//! How one rule stands to the others of its system.

use super::compiled::CompiledSystem;
use super::index::RuleId;
use super::order::alternatives;

/// The rules that compete with a rewrite rule, by their names.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rivals {
    /// The more general ones, which do not fire where it matches.
    pub defaults: Vec<String>,
    /// The more specific ones, for which it is a default.
    pub exceptions: Vec<String>,
    /// The others of its class of alternatives, with which the derivation branches.
    pub alternatives: Vec<String>,
}

impl CompiledSystem {
    /// The rivals of the rule that is written at a byte of a file. A table makes several of one.
    pub(crate) fn rivals_at(&self, file: &str, byte: usize) -> Option<Rivals> {
        let rules = &self.definition.rules;
        let is_own = |rule: RuleId| {
            let place = &rules[rule].place;
            place.span.contains(&byte) && place.source.name() == file
        };
        if !(0..rules.len()).any(is_own) {
            return None;
        }
        let mut defaults = Vec::new();
        let mut exceptions = Vec::new();
        for (rule, its_defaults) in self.defaults.iter().enumerate() {
            let its_defaults = its_defaults.all();
            if is_own(rule) {
                defaults.extend(its_defaults);
            } else if its_defaults.into_iter().any(is_own) {
                exceptions.push(rule);
            }
        }
        let mut classes = alternatives(rules, &self.defaults);
        classes.retain(|class| class.iter().copied().any(is_own));
        let names = |mut others: Vec<RuleId>| {
            others.retain(|&rule| !is_own(rule));
            self.names(&others).into_iter().map(str::to_owned).collect()
        };
        Some(Rivals {
            defaults: names(defaults),
            exceptions: names(exceptions),
            alternatives: names(classes.concat()),
        })
    }
}
