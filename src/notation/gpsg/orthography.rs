//! The statements that say how words are written as text.

use super::categories::Resolver;
use super::syntax::{Name, StatementKind, WrittenStatement};
use crate::base::error::Result;
use crate::model::grammar::{Contraction, Variant};

impl Resolver<'_> {
    fn known_word(&self, word: &Name) -> Result<String> {
        match self.model.lexicon.lookup(&word.text) {
            [] => Err(word.unknown("word", self.model.lexicon.words())),
            _ => Ok(word.text.clone()),
        }
    }

    pub fn orthography(&mut self, statement: &WrittenStatement) -> Result<()> {
        match &statement.kind {
            StatementKind::Text(setting, marks) => {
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
            StatementKind::Contraction {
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
            StatementKind::Variant {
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
