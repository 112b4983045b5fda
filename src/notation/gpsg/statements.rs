//! From statements to the model.

use super::categories::Resolver;
use super::declarations;
use super::errors::Errors;
use super::marks;
use super::paradigms::Paradigms;
use super::scope::Scope;
use super::sounds::LetterClasses;
use super::stems::StemResolver;
use super::syntax::{StatementKind, WrittenCategory, WrittenStatement};
use super::tables;
use crate::base::diagnostic::{Diagnostic, Place};
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::model::category::Category;
use crate::model::grammar::{Entry, Fcr, Lp, Metarule, Model, Precedence, RuleSet, normalise};
use crate::notation::sources::Sources;

pub(super) fn resolve(
    statements: &[WrittenStatement],
    errors: &mut Errors,
    sources: &Sources,
    limits: &Limits,
) -> Result<Model> {
    let mut resolver = Resolver::new(declarations::declare(statements, errors)?, limits);
    for statement in statements {
        errors.note(resolver.declare_alias(statement))?;
    }
    let paradigms = Paradigms::new(statements, &mut resolver, errors)?;
    let morphology = &mut resolver.model.lexicon.morphology;
    morphology.foot = resolver.model.foot.clone();
    morphology.limits = limits.clone();
    morphology
        .suffixes
        .sets
        .resize(paradigms.suffix_sets.len(), Vec::new());
    // Counting quotes is near enough, and needs no reading.
    let runs = statements
        .iter()
        .filter(|it| matches!(it.kind, StatementKind::Stems));
    let quotes: usize = runs
        .map(|run| run.origin.place.text().matches('"').count())
        .sum();
    resolver.model.lexicon.reserve(quotes / 2);
    let classes = LetterClasses::new(statements, errors)?;
    let mut stems = StemResolver::new(paradigms);
    let mut rules = RuleSet::default();
    for statement in statements {
        errors.note(resolver.statement(statement, &mut rules))?;
        let place = &statement.origin.place;
        let result = match &statement.kind {
            StatementKind::Stems => {
                stems.stems(place, &mut resolver, errors)?;
                continue;
            }
            StatementKind::Table(table) => {
                errors.note(tables::read(table, sources, &mut stems, &mut resolver))?;
                continue;
            }
            StatementKind::OpenClass(class) => stems.open_class(class, place, &mut resolver),
            StatementKind::Compound {
                modifier,
                head,
                links,
            } => stems.compound([modifier, head], links, place, &mut resolver),
            StatementKind::Sound(rule) => resolver.sound_rule(rule, &classes),
            StatementKind::Suffixes(name, suffixes) => {
                resolver.suffixes(name, suffixes, &stems.paradigms)
            }
            StatementKind::Spelling(..)
            | StatementKind::Paradigm { .. }
            | StatementKind::Letters(..) => Ok(()),
            _ => continue,
        };
        errors.note(result)?;
        resolver
            .model
            .lexicon
            .morphology
            .statements
            .push(place.clone());
    }
    // These name rules and words, which are only known now.
    if errors.is_empty() {
        resolver.model.marks = marks::resolve(statements, errors)?;
        resolver.orthography(statements, &classes, errors)?;
    }
    let mut model = resolver.model;
    model.rules = rules.into_vec();
    model.precedence = Precedence::close(&model.lps, limits)?;
    Ok(model)
}

impl Resolver<'_> {
    fn statement(&mut self, statement: &WrittenStatement, rules: &mut RuleSet) -> Result<()> {
        let WrittenStatement { kind, origin } = statement;
        match kind {
            StatementKind::Alias(name, _) => {
                let alias = self.named(name, &mut Scope::default())?;
                if alias.head.is_none() {
                    self.model.aliases.push((name.text.clone(), alias.category));
                }
            }
            StatementKind::Start(category) => self.start(category, &origin.place)?,
            StatementKind::Fcr(condition, consequence) => {
                for [condition, consequence] in
                    self.pairs(condition, consequence, Some("the consequence of an FCR"))?
                {
                    self.model.fcrs.push(Fcr {
                        condition,
                        consequence,
                        origin: origin.clone(),
                    });
                }
            }
            StatementKind::Lp(chain) => {
                for link in chain.windows(2) {
                    for [before, after] in self.pairs(&link[0], &link[1], None)? {
                        self.model.lps.push(Lp {
                            before,
                            after,
                            origin: origin.clone(),
                        });
                    }
                }
            }
            StatementKind::Rule(rule) => {
                self.add_rule(rule, origin, rules)?;
                if rules.len() > self.limits.derived_rules {
                    return Err(self.exceeded(
                        Limit::DerivedRules,
                        "the grammar has too many rules",
                        &origin.place,
                    ));
                }
            }
            StatementKind::Metarule(input, output) => {
                let mut mappings = self.readings(&origin.place, |resolver, scope| {
                    resolver.mapping(input, output, scope)
                })?;
                mappings.dedup();
                self.model.metarules.push(Metarule {
                    origin: origin.clone(),
                    mappings,
                });
            }
            StatementKind::FiniteClosure => self.model.finite_closure = true,
            StatementKind::Words(words, category) => {
                for category in self.lexical(category)? {
                    for word in words {
                        self.add_entry(Entry::new(
                            &word.text,
                            category.clone(),
                            word.place.clone(),
                        ));
                    }
                }
            }

            _ => {}
        }
        Ok(())
    }

    fn start(&mut self, written: &WrittenCategory, place: &Place) -> Result<()> {
        if let Some(first) = self.model.start_place.replace(place.clone()) {
            return Err(Diagnostic::error("a grammar has one `start`")
                .at(place.clone())
                .label(first, "the first is here")
                .into());
        }
        let mut readings: [Category; 1] = self.lexical(written)?.try_into().map_err(|_| {
            Diagnostic::error("`start` cannot have alternative values").at(written.place.clone())
        })?;
        normalise(&mut readings, |feature| self.model.foot.contains(&feature));
        [self.model.start] = readings;
        Ok(())
    }

    fn pairs(
        &mut self,
        first: &WrittenCategory,
        second: &WrittenCategory,
        single: Option<&'static str>,
    ) -> Result<Vec<[Category; 2]>> {
        self.readings(&first.place, |resolver, scope| {
            let first = resolver.category(first, scope)?;
            scope.single = single;
            let mut pair = [first, resolver.category(second, scope)?];
            normalise(&mut pair, |_| false);
            Ok(pair)
        })
    }
}
