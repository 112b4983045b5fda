//! Classes of letters, sound rules and suffixes.

use indexmap::IndexMap;

use super::categories::Resolver;
use super::errors::Errors;
use super::paradigms::Paradigms;
use super::syntax::{
    Name, StatementKind, WrittenContext, WrittenLetters, WrittenSoundRule, WrittenStatement,
    WrittenSuffix,
};
use crate::base::error::Result;
use crate::model::category::Category;
use crate::model::grammar::lexicon::{
    ContextItem, Letters, SoundChange, SoundRule, StemCondition, Suffix,
};

pub(super) struct LetterClasses<'a>(IndexMap<&'a str, Letters>);

impl<'a> LetterClasses<'a> {
    /// A class can name others, in any order, and several statements can add to one.
    pub fn new(statements: &'a [WrittenStatement], errors: &mut Errors) -> Result<Self> {
        let mut written: IndexMap<&str, Vec<&WrittenLetters>> = IndexMap::new();
        for statement in statements {
            if let StatementKind::Letters(name, members) = &statement.kind {
                written.entry(&name.text).or_default().extend(members);
            }
        }
        let mut classes = IndexMap::new();
        for (&name, members) in &written {
            let mut letters = Vec::new();
            let mut seen = vec![name];
            let mut open = members.clone();
            while let Some(member) = open.pop() {
                match member {
                    WrittenLetters::Quoted(quoted) => letters.extend(quoted.text.chars()),
                    WrittenLetters::Class(other) if seen.contains(&&*other.text) => {}
                    WrittenLetters::Class(other) => {
                        seen.push(&other.text);
                        let members = written.get(&*other.text).ok_or_else(|| {
                            other.unknown("class of letters", written.keys().copied())
                        });
                        open.extend(errors.note(members)?.into_iter().flatten());
                    }
                }
            }
            letters.sort_unstable();
            letters.dedup();
            classes.insert(name, letters.into());
        }
        Ok(LetterClasses(classes))
    }

    pub fn class(&self, name: &Name) -> Result<&Letters> {
        self.0
            .get(&*name.text)
            .ok_or_else(|| name.unknown("class of letters", self.0.keys().copied()))
    }

    /// What each letter of a stretch can be.
    fn sequence(&self, written: &WrittenLetters) -> Result<Vec<Letters>> {
        match written {
            WrittenLetters::Class(name) => Ok(vec![self.class(name)?.clone()]),
            WrittenLetters::Quoted(quoted) => {
                Ok(quoted.text.chars().map(|it| [it].into()).collect())
            }
        }
    }

    fn single(&self, written: &WrittenLetters) -> Result<Letters> {
        let (WrittenLetters::Class(name) | WrittenLetters::Quoted(name)) = written;
        let [only] = self.sequence(written)?.try_into().map_err(|_| {
            name.fault("only one letter or class can be optional or repeated")
                .help("for any of several letters, name a class with `letters`")
        })?;
        Ok(only)
    }

    fn context(&self, written: &[WrittenContext]) -> Result<Vec<ContextItem>> {
        let mut items = Vec::new();
        for item in written {
            match item {
                WrittenContext::One(letters) => {
                    items.extend(self.sequence(letters)?.into_iter().map(ContextItem::One))
                }
                WrittenContext::Optional(letters) => {
                    items.push(ContextItem::Optional(self.single(letters)?))
                }
                WrittenContext::Any(letters) => items.push(ContextItem::Any(self.single(letters)?)),
                WrittenContext::Join => items.push(ContextItem::Join),
                WrittenContext::Start => items.push(ContextItem::Start),
            }
        }
        Ok(items)
    }
}

impl Resolver<'_> {
    pub fn sound_rule(
        &mut self,
        written: &WrittenSoundRule,
        classes: &LetterClasses,
    ) -> Result<()> {
        let mut rule = SoundRule {
            changes: Vec::new(),
            after: classes.context(&written.after)?,
            before: classes.context(&written.before)?,
            conditions: Vec::new(),
        };
        for (from, to) in &written.changes {
            let to = to.as_ref().map(|to| to.chars().collect());
            rule.changes.push(SoundChange {
                from: classes.sequence(from)?,
                to,
            });
        }
        for (category, is_wanted) in &written.conditions {
            rule.conditions.push(StemCondition {
                categories: self.lexical(category)?,
                is_wanted: *is_wanted,
            });
        }
        self.model.lexicon.morphology.suffixes.sounds.push(rule);
        Ok(())
    }

    pub fn suffixes(
        &mut self,
        name: &Name,
        written: &[WrittenSuffix],
        paradigms: &Paradigms,
    ) -> Result<()> {
        // Without its set, the statement has a name that is taken, and that has been reported.
        let Some(set) = paradigms.suffix_sets.get(&*name.text) else {
            return Ok(());
        };
        let mut errors = Errors::default();
        for suffix in written {
            let readings = errors.note(self.suffix(suffix, paradigms))?;
            self.model.lexicon.morphology.suffixes.sets[set.0]
                .extend(readings.into_iter().flatten());
        }
        errors.finish()
    }

    /// One for each reading of its alternative values, and each set that can follow.
    fn suffix(&mut self, written: &WrittenSuffix, paradigms: &Paradigms) -> Result<Vec<Suffix>> {
        let sets = &paradigms.suffix_sets;
        let mut followers = Vec::new();
        for name in &written.then {
            let set = sets
                .get(&*name.text)
                .ok_or_else(|| name.unknown("set of suffixes", sets.keys().copied()))?;
            followers.push(Some(*set));
        }
        if followers.is_empty() {
            followers.push(None);
        }
        let mut categories = written.category.iter().chain(&written.result);
        if let Some(word) = categories.find_map(|it| it.terminal.as_ref()) {
            return Err(word.fault("expected a category, found a word").into());
        }
        let readings = self.readings(&written.letters.place, |resolver, scope| {
            let mut resolve = |it: &Option<_>| {
                it.as_ref()
                    .map(|it| resolver.category(it, scope))
                    .transpose()
            };
            let category: Category = resolve(&written.category)?.unwrap_or_default();
            Ok((category, resolve(&written.result)?))
        })?;
        let mut suffixes = Vec::new();
        for (category, result) in readings {
            for &then in &followers {
                suffixes.push(Suffix {
                    letters: written.letters.text.chars().collect(),
                    gloss: written
                        .gloss
                        .as_ref()
                        .map(|gloss| gloss.text.as_str().into()),
                    category: category.clone(),
                    result: result.clone(),
                    then,
                });
            }
        }
        Ok(suffixes)
    }
}
