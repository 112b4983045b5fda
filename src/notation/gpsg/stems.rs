//! The statements that put stems into the lexicon: listed, by a pattern, or as compounds.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::categories::Resolver;
use super::errors::Errors;
use super::paradigms::{GivenValues, Paradigms, STEM_ALONE, resolve_cells};
use super::reader;
use super::syntax::{Name, WordForm, WrittenCategory, WrittenInflection, WrittenOpenClass};
use crate::base::diagnostic::{Diagnostic, Place};
use crate::base::error::Result;
use crate::base::limits::Limit;
use crate::model::category::Category;
use crate::model::grammar::lexicon::{
    Cell, Compound, FormId, Forms, Inflection, InflectionId, OpenClass, StemShape,
};
use crate::notation::lexer::Cursor;

/// A paradigm, and its arguments with slots in place of their constants.
type CallShape = (String, Vec<(Option<String>, FormId)>);

/// Statements that are written alike share what is made of them.
pub(super) struct StemResolver<'a> {
    pub paradigms: Paradigms<'a>,
    inflections: FxHashMap<Box<str>, InflectionId>,
    bases: FxHashMap<Box<str>, Arc<[Category]>>,
    calls: FxHashMap<CallShape, Arc<[Cell]>>,
    pub invariable: Arc<[Cell]>,
}

impl<'a> StemResolver<'a> {
    pub fn new(paradigms: Paradigms<'a>) -> Self {
        StemResolver {
            paradigms,
            inflections: FxHashMap::default(),
            bases: FxHashMap::default(),
            calls: FxHashMap::default(),
            invariable: Inflection::invariable(),
        }
    }

    /// A run of `stem` statements, whose syntax has been checked.
    pub fn stems(
        &mut self,
        run: &Place,
        resolver: &mut Resolver,
        errors: &mut Errors,
    ) -> Result<()> {
        let mut cursor = Cursor::new(&run.source, resolver.limits);
        cursor.jump(run.span.start);
        while cursor.end() < run.span.end {
            errors.note(self.statement(&mut cursor, resolver))?;
        }
        Ok(())
    }

    fn statement(&mut self, cursor: &mut Cursor, resolver: &mut Resolver) -> Result<()> {
        let stems = reader::stems(cursor)?;
        let inflection =
            match reader::known_inflection(cursor, |text| self.inflections.get(text).copied()) {
                Some(known) => known,
                None => {
                    let written = reader::stem_inflection(cursor)?;
                    let warnings = resolver.model.warnings.len();
                    let mut inflection = self.inflection(&written, true, resolver)?;
                    if inflection.has_suffixes() {
                        inflection.written = Some(written.place.text().into());
                    }
                    let inflection = resolver.model.lexicon.add_inflection(inflection);
                    // A statement that is warned of is read each time, so that each place is named.
                    if resolver.model.warnings.len() == warnings {
                        self.inflections
                            .insert(written.place.text().into(), inflection);
                    }
                    inflection
                }
            };
        for stem in stems {
            add_stem(stem, inflection, resolver)?;
        }
        Ok(())
    }

    /// With `slots`, constant arguments stay apart from the cells, which other stems can then
    /// share.
    fn inflection(
        &mut self,
        written: &WrittenInflection,
        slots: bool,
        resolver: &mut Resolver,
    ) -> Result<Inflection> {
        let mut errors = Errors::default();
        let irregular = resolve_cells(&written.irregular, resolver, &mut errors)?;
        errors.finish()?;
        let bases = self.bases(&written.category, resolver)?;
        let mut arguments = Vec::new();
        let regular = match &written.paradigm {
            Some(call) => {
                let mut writer = self.paradigms.writer(resolver);
                let mut given = writer.arguments(&call.arguments, STEM_ALONE)?;
                for (_, form) in &mut given {
                    if slots
                        && let Some(letters) = writer.forms.constant(*form)
                        && !letters.is_empty()
                    {
                        arguments.push(letters.into());
                        *form = writer.forms.slot(arguments.len());
                    }
                }
                self.call(&call.name, &given, resolver)?
            }
            None if irregular.is_empty() => Arc::clone(&self.invariable),
            None => Arc::default(),
        };
        let mut writer = self.paradigms.writer(resolver);
        writer.cells(&irregular, STEM_ALONE, &Category::default())?;
        Ok(Inflection {
            bases,
            regular,
            irregular: writer.cells,
            arguments,
            written: None,
        })
    }

    fn bases(
        &mut self,
        written: &WrittenCategory,
        resolver: &mut Resolver,
    ) -> Result<Arc<[Category]>> {
        if let Some(known) = self.bases.get(written.place.text()) {
            return Ok(Arc::clone(known));
        }
        let warnings = resolver.model.warnings.len();
        let bases: Arc<[Category]> = resolver.lexical(written)?.into();
        if resolver.model.warnings.len() == warnings {
            self.bases
                .insert(written.place.text().into(), Arc::clone(&bases));
        }
        Ok(bases)
    }

    pub fn call(
        &mut self,
        name: &Name,
        given: &GivenValues,
        resolver: &mut Resolver,
    ) -> Result<Arc<[Cell]>> {
        let arguments = given
            .iter()
            .map(|&(name, form)| (name.map(|it| it.text.clone()), form));
        let shape = (name.text.clone(), arguments.collect());
        if let Some(known) = self.calls.get(&shape) {
            return Ok(Arc::clone(known));
        }
        let mut writer = self.paradigms.writer(resolver);
        writer.call(name, given, Forms::STEM, &Category::default())?;
        Ok(Arc::clone(
            self.calls.entry(shape).or_insert(writer.cells.into()),
        ))
    }

    pub fn open_class(
        &mut self,
        written: &WrittenOpenClass,
        place: &Place,
        resolver: &mut Resolver,
    ) -> Result<()> {
        let pattern = &written.pattern;
        let shape = StemShape::pattern(pattern.text()).map_err(|(cause, span)| {
            let start = pattern.span.start;
            let place = pattern.source.place(start + span.start..start + span.end);
            Diagnostic::error(format!("this is no regular expression: {cause}")).at(place)
        })?;
        let inflection = self.inflection(&written.inflection, false, resolver)?;
        let morphology = &mut resolver.model.lexicon.morphology;
        let mut examples: Vec<Arc<str>> = Vec::new();
        for example in &written.examples {
            if !shape.admits(&example.text) {
                return Err(example
                    .fault(format!("the pattern does not match `{}`", example.text))
                    .into());
            }
            examples.push(example.text.as_str().into());
        }
        if examples.is_empty() {
            let example = shape.example().ok_or_else(|| {
                let help = "a pattern is for one word with no spaces; show one with `like \"…\"`";
                Diagnostic::error("this pattern seems to match no word")
                    .at(pattern.clone())
                    .help(help)
            })?;
            examples.push(example.into());
        }
        if !inflection.has_forms(&examples[0], &morphology.forms) {
            return Err(no_forms(&examples[0], pattern).into());
        }
        let class = OpenClass {
            shape,
            inflection,
            examples,
            place: place.clone(),
            probability: None,
        };
        if written.is_guess {
            morphology.guesses.push(class);
        } else {
            morphology.patterns.push(class);
        }
        Ok(())
    }

    pub fn compound(
        &self,
        [modifier, head]: [&WrittenCategory; 2],
        links: &[WordForm],
        place: &Place,
        resolver: &mut Resolver,
    ) -> Result<()> {
        let mut writer = self.paradigms.writer(resolver);
        let links: Vec<FormId> = links
            .iter()
            .map(|link| writer.form(link, STEM_ALONE))
            .collect::<Result<_>>()?;
        if links
            .iter()
            .any(|&link| writer.forms.constant(link).is_some())
        {
            let diagnostic =
                Diagnostic::error("each form of a modifier must use `stem`").at(place.clone());
            return Err(diagnostic
                .help("write a linking letter as in `stem + \"s\"`")
                .into());
        }
        let compound = Compound {
            modifiers: resolver.lexical(modifier)?,
            heads: resolver.lexical(head)?,
            links,
            place: place.clone(),
        };
        resolver.model.lexicon.morphology.compounds.push(compound);
        Ok(())
    }
}

fn no_forms(stem: &str, place: &Place) -> Diagnostic {
    Diagnostic::error(format!("`{stem}` has no forms"))
        .at(place.clone())
        .help("a cell gives a form only if its features unify with the stem's")
}

pub(super) fn add_stem(
    stem: Name,
    inflection: InflectionId,
    resolver: &mut Resolver,
) -> Result<()> {
    let lexicon = &resolver.model.lexicon;
    if lexicon.repeated_bytes(&stem.text, inflection) > resolver.limits.steps {
        return Err(resolver.exceeded(Limit::Steps, "this paradigm is too large", &stem.place));
    }
    if !lexicon
        .inflection(inflection)
        .has_forms(&stem.text, &lexicon.morphology.forms)
    {
        return Err(no_forms(&stem.text, &stem.place).into());
    }
    resolver
        .model
        .lexicon
        .add_stem(&stem.text, inflection, stem.place);
    Ok(())
}
