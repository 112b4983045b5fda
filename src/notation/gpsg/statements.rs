//! From statements to the model.

use super::categories::Resolver;
use super::morphology::Morphology;
use super::scope::Scope;
use super::syntax::{self, Kind, Name, Statement};
use super::{Errors, declarations};
use crate::base::diagnostic::{Diagnostic, Place};
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::model::category::Category;
use crate::model::grammar::{
    Contraction, Daughter, Entry, Fcr, Lp, Mapping, Metarule, Model, Origin, OutputDaughter,
    Precedence, Rule, RuleSet, Variant, normalise,
};

pub(super) fn resolve(
    statements: &[Statement],
    errors: &mut Errors,
    limits: &Limits,
) -> Result<Model> {
    let mut resolver = Resolver::new(declarations::declare(statements, errors)?, limits);
    statements
        .iter()
        .try_for_each(|statement| errors.note(resolver.declare_alias(statement)))?;
    let morphology = Morphology::new(statements, &mut resolver, errors)?;
    let mut rules = RuleSet::default();
    for statement in statements {
        errors.note(resolver.statement(statement, &morphology, &mut rules))?;
    }
    // These name words, which are only known now.
    for statement in statements
        .iter()
        .filter(|_| errors.0.is_empty())
        .collect::<Vec<_>>()
    {
        errors.note(resolver.orthography(statement))?;
    }
    let mut model = resolver.model;
    model.rules = rules.into_vec();
    model.precedence = Precedence::close(&model.lps, limits)?;
    Ok(model)
}

fn is_rest(daughter: &syntax::Daughter) -> bool {
    daughter.category.place.text() == "W"
}

impl Resolver<'_> {
    fn statement(
        &mut self,
        statement: &Statement,
        morphology: &Morphology,
        rules: &mut RuleSet,
    ) -> Result<()> {
        let Statement { kind, origin } = statement;
        match kind {
            Kind::Alias(name, _) => {
                let alias = self.named(name, &mut Scope::default())?;
                if alias.head.is_none() {
                    self.model.aliases.push((name.text.clone(), alias.category));
                }
            }
            Kind::Start(category) => self.start(category, &origin.place)?,
            Kind::Fcr(condition, consequence) => {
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
            Kind::Lp(chain) => {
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
            Kind::Rule(rule) => {
                self.readings(&origin.place, |resolver, scope| {
                    resolver
                        .rule(rule, origin, scope)
                        .map(|rule| rules.insert(rule))
                })?;
                if rules.len() > self.limits.derived_rules {
                    return Err(self.exceeded(
                        Limit::DerivedRules,
                        "the grammar has too many rules",
                        &origin.place,
                    ));
                }
            }
            Kind::Metarule(input, output) => {
                let mut mappings = self.readings(&origin.place, |resolver, scope| {
                    resolver.mapping(input, output, scope)
                })?;
                mappings.dedup();
                self.model.metarules.push(Metarule {
                    origin: origin.clone(),
                    mappings,
                });
            }
            Kind::FiniteClosure => self.model.finite_closure = true,
            Kind::Words(words, category) => {
                for category in self.lexical(category)? {
                    words.iter().for_each(|word| {
                        self.add_entry(Entry::new(&word.text, category.clone(), word.place.clone()))
                    });
                }
            }
            Kind::Stems { .. } => morphology.inflect(statement, self)?,
            _ => {}
        }
        Ok(())
    }

    /// The readings of a category that stands for words or for the root.
    pub fn lexical(&mut self, written: &syntax::Category) -> Result<Vec<Category>> {
        if let Some(word) = &written.terminal {
            return Err(word.fault("expected a category, found a word").into());
        }
        self.readings(&written.place, |resolver, scope| {
            resolver.category(written, scope)
        })
    }

    pub fn add_entry(&mut self, mut entry: Entry) {
        normalise(std::slice::from_mut(&mut entry.category), |feature| {
            self.model.foot.contains(&feature)
        });
        self.model.lexicon.insert(entry);
    }

    fn start(&mut self, written: &syntax::Category, place: &Place) -> Result<()> {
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
        first: &syntax::Category,
        second: &syntax::Category,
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

    /// The daughters that this reading has, each with the way it was written.
    fn daughters<'d>(
        &mut self,
        written: impl Iterator<Item = &'d syntax::Daughter>,
        scope: &mut Scope,
        errors: &mut Errors,
    ) -> Result<Vec<(Daughter, &'d syntax::Category)>> {
        let mut daughters = Vec::new();
        for daughter in written {
            if daughter.optional && scope.choose(2) == 1 {
                continue;
            }
            (scope.repeated, scope.single) = (
                daughter.starred,
                daughter.starred.then_some("a starred daughter"),
            );
            errors.note(self.daughter(&daughter.category, scope).map(|resolved| {
                if let Some(word) = &daughter.category.terminal {
                    let category = Category {
                        tag: None,
                        ..resolved.category.clone()
                    };
                    self.add_entry(Entry::new(&word.text, category, word.place.clone()));
                }
                let head = resolved.head.is_some();
                daughters.push((
                    Daughter {
                        category: resolved.category,
                        head,
                        starred: daughter.starred,
                    },
                    &daughter.category,
                ));
            }))?;
        }
        (scope.repeated, scope.single) = (false, None);
        Ok(daughters)
    }

    /// A mother and its daughters, with the faults of all of them.
    fn local_tree<'d>(
        &mut self,
        written: &'d syntax::Rule,
        has_rest: bool,
        scope: &mut Scope,
    ) -> Result<(Category, Vec<(Daughter, &'d syntax::Category)>)> {
        let (mut errors, mut mother) = (Errors::default(), Category::default());
        errors.0.extend(
            written
                .mother
                .terminal
                .iter()
                .map(|word| word.fault("a word cannot be the mother of a rule")),
        );
        errors.note(
            self.category(&written.mother, scope)
                .map(|category| mother = category),
        )?;
        let daughters = written
            .daughters
            .iter()
            .filter(|daughter| !(has_rest && is_rest(daughter)));
        let daughters = self.daughters(daughters, scope, &mut errors)?;
        crate::base::error::Error::unless_empty(errors.0).map(|()| (mother, daughters))
    }

    fn rule(&mut self, written: &syntax::Rule, origin: &Origin, scope: &mut Scope) -> Result<Rule> {
        let (mother, daughters) = self.local_tree(written, false, scope)?;
        let daughters = daughters
            .into_iter()
            .map(|(daughter, _)| daughter)
            .collect();
        Ok(Rule::new(
            mother,
            daughters,
            written.ordered,
            origin.clone(),
            |feature| self.model.foot.contains(&feature),
        ))
    }

    fn mapping(
        &mut self,
        input: &syntax::Rule,
        output: &syntax::Rule,
        scope: &mut Scope,
    ) -> Result<Mapping> {
        let [taken, given] = [input, output].map(|rule| {
            rule.daughters
                .iter()
                .filter(|d| is_rest(d))
                .collect::<Vec<_>>()
        });
        let faults = [
            (
                [input, output]
                    .into_iter()
                    .find(|rule| rule.ordered)
                    .map(|rule| &rule.daughters[1]),
                "a metarule maps ID rules, so its daughters need commas",
            ),
            (
                taken.get(1).copied(),
                "the input of a metarule can have only one `W`",
            ),
            (
                given.first().copied().filter(|_| taken.is_empty()),
                "the output has `W`, but the input does not",
            ),
            (
                taken
                    .iter()
                    .chain(&given)
                    .copied()
                    .find(|rest| rest.starred || rest.optional),
                "`W` cannot be optional or starred",
            ),
            (
                input.daughters.iter().find(|daughter| daughter.starred),
                "starred daughters are matched by `W` alone",
            ),
        ];
        if let Some((daughter, message)) = faults
            .into_iter()
            .find_map(|(daughter, message)| Some((daughter?, message)))
        {
            return Err(Diagnostic::error(message)
                .at(daughter.category.place.clone())
                .into());
        }
        let (input_mother, inputs) = self.local_tree(input, true, scope)?;
        let (output_mother, outputs) = self.local_tree(output, true, scope)?;
        let over = |daughter: &Daughter, written: &syntax::Category| {
            let tagged = inputs.iter().position(|(input, _)| {
                input.category.tag.is_some() && input.category.tag == daughter.category.tag
            });
            let name = |written: &syntax::Category| {
                written
                    .name
                    .as_ref()
                    .or(written.terminal.as_ref())
                    .map(|name| name.place.text().to_owned())
            };
            let mut namesakes = (0..inputs.len()).filter(|&index| {
                inputs[index].1.tag.is_none()
                    && name(written).is_some()
                    && name(inputs[index].1) == name(written)
            });
            tagged.or(namesakes.next().filter(|_| namesakes.next().is_none()))
        };
        let outputs = outputs
            .into_iter()
            .map(|(daughter, written)| OutputDaughter {
                over: over(&daughter, written),
                daughter,
            });
        Ok(Mapping {
            output_daughters: outputs.collect(),
            input_daughters: inputs.into_iter().map(|(daughter, _)| daughter).collect(),
            takes_rest: !taken.is_empty(),
            rest_copies: given.len(),
            input_mother,
            output_mother,
        })
    }

    fn known_word(&self, word: &Name) -> Result<String> {
        match self.model.lexicon.lookup(&word.text) {
            [] => Err(word.unknown("word", self.model.lexicon.words())),
            _ => Ok(word.text.clone()),
        }
    }

    fn orthography(&mut self, statement: &Statement) -> Result<()> {
        match &statement.kind {
            Kind::Text(setting, marks) => {
                let marks = marks
                    .iter()
                    .map(|mark| self.known_word(mark))
                    .collect::<Result<Vec<String>>>()?;
                let orthography = &mut self.model.orthography;
                match (setting.text.as_str(), &marks[..]) {
                    ("capital", []) => orthography.capital = true,
                    ("attach", [_, ..]) => orthography.attached.extend(marks),
                    ("final", [_, ..]) => orthography.finals.extend(marks),
                    ("absorb", [mark]) if orthography.absorbed.is_none() => {
                        orthography.absorbed = Some(mark.clone())
                    }
                    ("capital", _) => {
                        return Err(setting.fault("`text capital` takes no marks").into());
                    }
                    ("attach" | "final", _) => {
                        return Err(setting
                            .fault("expected marks in double quotes after this")
                            .into());
                    }
                    ("absorb", _) => {
                        return Err(setting
                            .fault("a grammar can absorb exactly one mark")
                            .into());
                    }
                    _ => {
                        return Err(
                            setting.unknown("setting", ["capital", "attach", "final", "absorb"])
                        );
                    }
                }
            }
            Kind::Contraction {
                text,
                parts,
                preferred,
            } => {
                let readings = self.readings(&text.place, |resolver, scope| {
                    scope.single = Some("a contraction");
                    let parts = parts.iter().map(|(word, category)| {
                        let category = category
                            .as_ref()
                            .map(|category| resolver.category(category, scope))
                            .transpose()?;
                        Ok((resolver.known_word(word)?, category.unwrap_or_default()))
                    });
                    Ok(Contraction {
                        text: text.text.clone(),
                        parts: parts.collect::<Result<_>>()?,
                        preferred: *preferred,
                    })
                })?;
                self.model.orthography.contractions.extend(readings);
            }
            Kind::Variant {
                text,
                word,
                before,
                except,
            } => {
                let [before, except] = [before, except]
                    .map(|list| list.iter().map(|name| name.text.to_lowercase()).collect());
                let variant = Variant {
                    text: text.text.clone(),
                    word: self.known_word(word)?,
                    before,
                    except,
                };
                self.model.orthography.variants.push(variant);
            }
            _ => {}
        }
        Ok(())
    }
}
