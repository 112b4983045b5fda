//! Rules and metarules, one reading at a time.

use super::categories::Resolver;
use super::errors::Errors;
use super::scope::Scope;
use super::syntax::{WrittenCategory, WrittenDaughter, WrittenRule};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::model::category::Category;
use crate::model::grammar::{Daughter, Entry, Mapping, Origin, OutputDaughter, Rule, RuleSet};

/// A daughter, with the way it was written.
struct ResolvedDaughter<'d> {
    daughter: Daughter,
    written: &'d WrittenCategory,
}

impl ResolvedDaughter<'_> {
    fn name(&self) -> Option<&str> {
        let name = self
            .written
            .name
            .as_ref()
            .or(self.written.terminal.as_ref())?;
        Some(name.place.text())
    }

    /// The input daughter that this output daughter is written over: the one with its tag, or the
    /// only untagged one with its name.
    fn over(&self, inputs: &[ResolvedDaughter]) -> Option<usize> {
        let tag = self.daughter.category.tag;
        let tagged = inputs
            .iter()
            .position(|input| input.daughter.category.tag == tag);
        if tag.is_some() && tagged.is_some() {
            return tagged;
        }
        let name = self.name()?;
        let mut namesakes = (0..inputs.len()).filter(|&index| {
            inputs[index].written.tag.is_none() && inputs[index].name() == Some(name)
        });
        match (namesakes.next(), namesakes.next()) {
            (Some(only), None) => Some(only),
            _ => None,
        }
    }
}

impl Resolver<'_> {
    /// Adds each reading of a rule, with a warning if other statements have given them all.
    pub fn add_rule(
        &mut self,
        written: &WrittenRule,
        origin: &Origin,
        rules: &mut RuleSet,
    ) -> Result<()> {
        let known = rules.len();
        let mut earlier = None;
        self.readings(&origin.place, |resolver, scope| {
            let rule = resolver.rule(written, origin, scope)?;
            if earlier.is_none() {
                earlier = rules.get(&rule).map(|equal| equal.origin.place.clone());
            }
            rules.insert(rule);
            Ok(())
        })?;
        // A file that is included under two renamings may well give one rule twice.
        let place = &origin.place;
        if rules.len() == known
            && let Some(earlier) = earlier
            && (earlier.span != place.span || earlier.source.name() != place.source.name())
        {
            let warning = Diagnostic::warning("this rule is given twice")
                .at(place.clone())
                .label(earlier, "it is here too");
            self.model
                .warnings
                .push(warning.help("it counts once, so remove it, or write what was meant"));
        }
        Ok(())
    }

    fn rule(&mut self, written: &WrittenRule, origin: &Origin, scope: &mut Scope) -> Result<Rule> {
        self.note_detached_features(written);
        let (mother, daughters) = self.local_tree(written, false, scope)?;
        let daughters = daughters.into_iter().map(|it| it.daughter).collect();
        let is_foot = |feature| self.model.foot.contains(&feature);
        Ok(Rule::new(
            mother,
            daughters,
            written.ordered,
            origin.clone(),
            is_foot,
        ))
    }

    /// Warns of `V [tr]`, which is two daughters, where the second has no name.
    fn note_detached_features(&mut self, written: &WrittenRule) {
        for pair in written.daughters.windows(2) {
            let [before, after] = [&pair[0].category.place, &pair[1].category.place];
            let between = before.source.text()[before.span.end..after.span.start].trim();
            let is_bare = pair[0].category.name.is_some()
                && pair[0].category.features.is_empty()
                && !before.text().ends_with(']');
            if !is_bare
                || !between.is_empty()
                || !after.text().starts_with('[')
                || after.text() == "[]"
            {
                continue;
            }
            let [name, features] = [before.text(), after.text()];
            let warning = Diagnostic::warning(format!("`{name} {features}` is two daughters"))
                .label(after.clone(), "these features are a category of their own")
                .help(format!(
                    "if they are those of `{name}`, leave out the space: `{name}{features}`"
                ))
                .help(format!(
                    "if two daughters are meant, write `{name}[] {features}`"
                ));
            // Each reading of the rule comes here.
            let warnings = &mut self.model.warnings;
            if !warnings
                .iter()
                .rev()
                .take(written.daughters.len())
                .any(|it| it.position() == warning.position())
            {
                warnings.push(warning);
            }
        }
    }

    pub fn mapping(
        &mut self,
        input: &WrittenRule,
        output: &WrittenRule,
        scope: &mut Scope,
    ) -> Result<Mapping> {
        check_metarule(input, output)?;
        let (input_mother, inputs) = self.local_tree(input, true, scope)?;
        // A tag that the output lacks names the daughter that the metarule takes away.
        for tag in inputs
            .iter()
            .filter_map(|input| input.daughter.category.tag)
        {
            scope.mark_meaningful(tag);
        }
        let (output_mother, outputs) = self.local_tree(output, true, scope)?;
        let outputs = outputs.into_iter().map(|output| OutputDaughter {
            over: output.over(&inputs),
            daughter: output.daughter,
        });
        Ok(Mapping {
            output_daughters: outputs.collect(),
            input_daughters: inputs.into_iter().map(|it| it.daughter).collect(),
            takes_rest: !rests(input).is_empty(),
            rest_copies: rests(output).len(),
            input_mother,
            output_mother,
        })
    }

    /// A mother and the daughters that this reading has, with the faults of all of them.
    fn local_tree<'d>(
        &mut self,
        written: &'d WrittenRule,
        has_rest: bool,
        scope: &mut Scope,
    ) -> Result<(Category, Vec<ResolvedDaughter<'d>>)> {
        let mut errors = Errors::default();
        if let Some(word) = &written.mother.terminal {
            errors.push(word.fault("a word cannot be the mother of a rule"));
        }
        let mother = errors.note(self.category(&written.mother, scope))?;
        let mut daughters = Vec::new();
        for daughter in &written.daughters {
            if (has_rest && is_rest(daughter)) || (daughter.optional && scope.choose(2) == 1) {
                continue;
            }
            daughters.extend(errors.note(self.rule_daughter(daughter, scope))?);
        }
        errors.finish()?;
        Ok((mother.expect("a faulty mother is an error"), daughters))
    }

    fn rule_daughter<'d>(
        &mut self,
        daughter: &'d WrittenDaughter,
        scope: &mut Scope,
    ) -> Result<ResolvedDaughter<'d>> {
        let written = &daughter.category;
        scope.repeated = daughter.starred;
        if daughter.starred {
            scope.single = Some("a starred daughter");
        }
        let resolved = self.daughter(written, scope);
        scope.repeated = false;
        scope.single = None;
        let resolved = resolved?;
        // A word that stands in a rule needs no entry of the grammar's own.
        if let Some(word) = &written.terminal {
            let category = Category {
                tag: None,
                ..resolved.category.clone()
            };
            self.add_entry(Entry::new(&word.text, category, word.place.clone()));
        }
        let daughter = Daughter {
            category: resolved.category,
            head: resolved.head.is_some(),
            starred: daughter.starred,
        };
        Ok(ResolvedDaughter { daughter, written })
    }
}

fn is_rest(daughter: &WrittenDaughter) -> bool {
    daughter.category.place.text() == "W"
}

/// The daughters that are `W`.
fn rests(rule: &WrittenRule) -> Vec<&WrittenDaughter> {
    rule.daughters
        .iter()
        .filter(|daughter| is_rest(daughter))
        .collect()
}

fn check_metarule(input: &WrittenRule, output: &WrittenRule) -> Result<()> {
    let fault = |daughter: &WrittenDaughter, message: &str| {
        Err(Diagnostic::error(message)
            .at(daughter.category.place.clone())
            .into())
    };
    let taken = rests(input);
    let given = rests(output);
    if let Some(ordered) = [input, output].into_iter().find(|rule| rule.ordered) {
        return fault(
            &ordered.daughters[1],
            "a metarule maps ID rules, so its daughters need commas",
        );
    }
    if let Some(second) = taken.get(1) {
        return fault(second, "the input of a metarule can have only one `W`");
    }
    if let ([], [rest, ..]) = (&taken[..], &given[..]) {
        return fault(rest, "the output has `W`, but the input does not");
    }
    if let Some(rest) = taken
        .iter()
        .chain(&given)
        .find(|rest| rest.starred || rest.optional)
    {
        return fault(rest, "`W` cannot be optional or starred");
    }
    if let Some(starred) = input.daughters.iter().find(|daughter| daughter.starred) {
        return fault(starred, "starred daughters are matched by `W` alone");
    }
    Ok(())
}
