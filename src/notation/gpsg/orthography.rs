//! The statements that say how words are written as text.

use super::categories::Resolver;
use super::errors::Errors;
use super::sounds::LetterClasses;
use super::syntax::{
    Name, StatementKind, WrittenCategory, WrittenLetters, WrittenStatement, WrittenVariant,
};
use crate::base::error::Result;
use crate::model::grammar::{Contraction, ContractionUsage, Variant};

#[rustfmt::skip]
const SETTINGS: [&str; 8] = [
    "capital", "attach", "open", "enclitic", "proclitic", "final", "absorb", "unspaced",
];

impl Resolver<'_> {
    /// A contraction can name a variant, and a clitic can be either, so they go in this order.
    pub fn orthography(
        &mut self,
        statements: &[WrittenStatement],
        classes: &LetterClasses,
        errors: &mut Errors,
    ) -> Result<()> {
        for statement in statements {
            if let StatementKind::Variant(variant) = &statement.kind {
                errors.note(self.variant(variant, classes))?;
            }
        }
        for statement in statements {
            if let StatementKind::Contraction { text, parts, usage } = &statement.kind {
                errors.note(self.contraction(text, parts, *usage))?;
            }
        }
        for statement in statements {
            if let StatementKind::Text(setting, marks) = &statement.kind {
                errors.note(self.setting(setting, marks))?;
            }
        }
        Ok(())
    }

    fn known_word(&self, word: &Name) -> Result<String> {
        let lexicon = &self.model.lexicon;
        if !lexicon.has(&word.text)? {
            return Err(word.unknown("word", lexicon.resembling(&word.text, 3)));
        }
        Ok(word.text.clone())
    }

    fn setting(&mut self, setting: &Name, marks: &[Name]) -> Result<()> {
        if setting.text == "capital" {
            self.model.orthography.capital = true;
            for pair in marks {
                let [small, capital] = pair.text.chars().collect::<Vec<_>>()[..] else {
                    let diagnostic =
                        pair.fault("expected a small letter and its capital, as in \"iİ\"");
                    return Err(diagnostic
                        .help("marks are named by `text capital after`")
                        .into());
                };
                self.model.orthography.capitals.push((small, capital));
            }
            return Ok(());
        }
        let mut words = Vec::new();
        for mark in marks {
            let orthography = &self.model.orthography;
            let stands_in = orthography.variants.iter().any(|it| it.text == mark.text)
                || orthography
                    .contractions
                    .iter()
                    .any(|it| it.text == mark.text);
            let is_clitic = stands_in && setting.text.ends_with("clitic");
            words.push(if is_clitic {
                mark.text.clone()
            } else {
                self.known_word(mark)?
            });
        }
        let orthography = &mut self.model.orthography;
        let list = match (setting.text.as_str(), &words[..]) {
            ("unspaced", []) => {
                orthography.unspaced = true;
                return Ok(());
            }
            ("unspaced", _) => return Err(setting.fault("`text unspaced` takes no marks").into()),
            ("absorb", [mark]) if orthography.absorbed.is_none() => {
                orthography.absorbed = Some(mark.clone());
                return Ok(());
            }
            ("absorb", _) => {
                return Err(setting
                    .fault("a grammar can absorb exactly one mark")
                    .into());
            }
            ("capital after", _) => {
                orthography.capital = true;
                &mut orthography.capital_after
            }
            ("attach", _) => &mut orthography.attached,
            ("open", _) => &mut orthography.opening,
            ("enclitic", _) => &mut orthography.enclitics,
            ("proclitic", _) => &mut orthography.proclitics,
            ("final", _) => &mut orthography.finals,
            _ => return Err(setting.unknown("setting", SETTINGS)),
        };
        if words.is_empty() {
            return Err(setting
                .fault("expected marks in double quotes after this")
                .into());
        }
        list.extend(words);
        Ok(())
    }

    fn contraction(
        &mut self,
        text: &Name,
        parts: &[(Name, Option<WrittenCategory>)],
        usage: ContractionUsage,
    ) -> Result<()> {
        let readings = self.readings(&text.place, |resolver, scope| {
            scope.single = Some("a contraction");
            let categories = parts.iter().map(|(_, category)| match category {
                Some(category) => resolver.category(category, scope),
                None => Ok(Default::default()),
            });
            categories.collect::<Result<Vec<_>>>()
        })?;
        let ((last, _), others) = parts.split_last().expect("a list has an item");
        let others: Vec<String> = others
            .iter()
            .map(|(word, _)| self.known_word(word))
            .collect::<Result<_>>()?;
        // The last part may be written as a variant: "dell'" is "di l'".
        let variants = self
            .model
            .orthography
            .variants
            .iter()
            .filter(|it| it.text == last.text);
        let mut endings: Vec<_> = variants
            .map(|it| (it.word.clone(), Some(it.text.clone())))
            .collect();
        match self.known_word(last) {
            Ok(word) => endings = vec![(word, None)],
            Err(error) if endings.is_empty() => return Err(error),
            Err(_) => endings.dedup(),
        }
        for (last, last_variant) in endings {
            let words = others.iter().cloned().chain([last]);
            let parts = words.zip(readings[0].iter().cloned()).collect();
            let contraction = Contraction {
                text: text.text.clone(),
                parts,
                last_variant,
                usage,
            };
            self.model.orthography.contractions.push(contraction);
        }
        Ok(())
    }

    fn variant(&mut self, written: &WrittenVariant, classes: &LetterClasses) -> Result<()> {
        let beginnings = |list: &[WrittenLetters]| -> Result<Vec<String>> {
            let mut beginnings = Vec::new();
            for item in list {
                match item {
                    WrittenLetters::Quoted(it) if it.text.is_empty() => {
                        return Err(it.fault("the beginning of a word cannot be empty").into());
                    }
                    WrittenLetters::Quoted(it) => beginnings.push(it.text.clone()),
                    WrittenLetters::Class(name) => {
                        beginnings.extend(classes.class(name)?.iter().map(char::to_string))
                    }
                }
            }
            Ok(beginnings)
        };
        for word in &written.words {
            let variant = Variant {
                text: written.text.text.clone(),
                word: self.known_word(word)?,
                before: beginnings(&written.before)?,
                except: beginnings(&written.except)?,
            };
            self.model.orthography.variants.push(variant);
        }
        if written.is_elision {
            self.model
                .orthography
                .proclitics
                .push(written.text.text.clone());
        }
        Ok(())
    }
}
