//! Stems, paradigms and spellings. Every form becomes an entry, so analysis and synthesis read the
//! same table.

use std::sync::Arc;

use indexmap::IndexMap;
use unicode_normalization::UnicodeNormalization;

use super::categories::Resolver;
use super::errors::Errors;
use super::syntax::{
    CallArgument, FormPiece, Name, Replacement, StatementKind, WordForm, WrittenCell,
    WrittenStatement,
};
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::model::category::{Bindings, Category, Heap, Value};
use crate::model::grammar::Entry;

struct ParadigmCell<'a> {
    forms: &'a [WordForm],
    /// One for each reading of its alternative values.
    categories: Vec<Category>,
}

struct Paradigm<'a> {
    parameters: &'a [(Name, Option<WordForm>)],
    cells: Vec<ParadigmCell<'a>>,
}

pub(super) struct Morphology<'a> {
    spellings: IndexMap<&'a str, &'a [Replacement]>,
    paradigms: IndexMap<&'a str, Paradigm<'a>>,
}

/// The parameters in force. `stem` is always the first.
type ParameterValues<'a> = Vec<(&'a str, String)>;

fn cells<'a>(
    written: &'a [WrittenCell],
    resolver: &mut Resolver,
    errors: &mut Errors,
) -> Result<Vec<ParadigmCell<'a>>> {
    let mut cells = Vec::new();
    for cell in written {
        let categories = cell
            .category
            .as_ref()
            .map_or(Ok(vec![Category::default()]), |written| {
                resolver.lexical(written)
            });
        if let Some(categories) = errors.note(categories)? {
            cells.push(ParadigmCell {
                forms: &cell.forms,
                categories,
            });
        }
    }
    Ok(cells)
}

impl<'a> Morphology<'a> {
    pub fn new(
        statements: &'a [WrittenStatement],
        resolver: &mut Resolver,
        errors: &mut Errors,
    ) -> Result<Self> {
        let mut morphology = Morphology {
            spellings: IndexMap::new(),
            paradigms: IndexMap::new(),
        };
        for statement in statements {
            let (StatementKind::Spelling(name, _) | StatementKind::Paradigm { name, .. }) =
                &statement.kind
            else {
                continue;
            };
            if morphology.names().any(|known| known == name.text) {
                errors.push(name.fault(format!(
                    "`{}` is already the name of a spelling or a paradigm",
                    name.text
                )));
            } else if let StatementKind::Spelling(_, replacements) = &statement.kind {
                morphology.spellings.insert(&name.text, replacements);
            } else if let StatementKind::Paradigm {
                parameters,
                cells: written,
                ..
            } = &statement.kind
            {
                morphology.paradigms.insert(
                    &name.text,
                    Paradigm {
                        parameters,
                        cells: cells(written, resolver, errors)?,
                    },
                );
            }
        }
        // A trial run finds the faults of paradigms that no stem uses.
        for paradigm in morphology.paradigms.values() {
            let parameters = paradigm
                .parameters
                .iter()
                .map(|(name, _)| name.text.as_str());
            let arguments = std::iter::once("stem")
                .chain(parameters)
                .map(|name| (name, "x".to_owned()))
                .collect();
            let mut inflector = Inflector::new(&morphology, resolver.limits);
            errors.note(inflector.cells(
                &paradigm.cells,
                &arguments,
                &Category::default(),
                &mut Vec::new(),
            ))?;
        }
        Ok(morphology)
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.spellings.keys().chain(self.paradigms.keys()).copied()
    }

    /// Adds the entries of a `stem` statement.
    pub fn inflect(&self, statement: &WrittenStatement, resolver: &mut Resolver) -> Result<()> {
        let StatementKind::Stems {
            stems,
            category,
            paradigm,
            irregular,
        } = &statement.kind
        else {
            return Ok(());
        };
        let mut errors = Errors::default();
        let irregular = cells(irregular, resolver, &mut errors)?;
        errors.finish()?;
        let bases = resolver.lexical(category)?;
        for (stem, base) in stems
            .iter()
            .flat_map(|stem| bases.iter().map(move |base| (stem, base)))
        {
            let mut inflector = Inflector::new(self, resolver.limits);
            let arguments = vec![("stem", stem.text.clone())];
            let mut forms = Vec::new();
            let mut exceptions = Vec::new();
            match paradigm {
                Some(FormPiece::Call {
                    name,
                    arguments: given,
                }) => inflector.call(name, given, &arguments, base, &mut forms)?,
                _ if irregular.is_empty() => forms.push((stem.text.clone(), base.clone())),
                _ => {}
            }
            inflector.cells(&irregular, &arguments, base, &mut exceptions)?;
            forms.retain(|(_, regular)| {
                !exceptions
                    .iter()
                    .any(|(_, exception)| regular.has_values_of(exception))
            });
            forms.append(&mut exceptions);
            forms.retain(|(form, _)| !form.is_empty());
            if forms.is_empty() {
                let diagnostic = stem.fault(format!("`{}` has no forms", stem.text));
                return Err(diagnostic
                    .help("a cell gives a form only if its features unify with the stem's")
                    .into());
            }
            let lemma: Arc<str> = stem.text.as_str().into();
            for (form, category) in forms {
                if form.contains(char::is_whitespace) {
                    return Err(stem
                        .fault(format!("the form \"{form}\" holds white space"))
                        .into());
                }
                let form = if form.is_ascii() {
                    form
                } else {
                    form.nfc().collect()
                };
                resolver.add_entry(Entry {
                    stem: Arc::clone(&lemma),
                    ..Entry::new(&form, category, stem.place.clone())
                });
            }
        }
        Ok(())
    }
}

/// Replaces the match that ends last, and of those the longest.
fn respell(text: &str, replacements: &[Replacement]) -> String {
    let matches = replacements.iter().rev().filter_map(|replacement| {
        let from = replacement.from.as_str();
        let start = if replacement.at_start {
            text.starts_with(from).then_some(0)
        } else {
            text.rfind(from)
        }?;
        let end = start + from.len();
        if replacement.at_end && end != text.len() {
            return None;
        }
        Some((end, from.len(), replacement))
    });
    match matches.max_by_key(|&(end, length, _)| (end, length)) {
        Some((end, length, replacement)) => {
            [&text[..end - length], &replacement.to, &text[end..]].concat()
        }
        None => text.to_owned(),
    }
}

/// Runs paradigms for one stem.
struct Inflector<'m, 'a> {
    morphology: &'m Morphology<'a>,
    limits: &'m Limits,
    heap: Heap,
    /// The paradigms being run.
    open: Vec<&'m str>,
    steps: usize,
}

impl<'m, 'a> Inflector<'m, 'a> {
    fn new(morphology: &'m Morphology<'a>, limits: &'m Limits) -> Self {
        Inflector {
            morphology,
            limits,
            heap: Heap::default(),
            open: Vec::new(),
            steps: 0,
        }
    }

    fn spend(&mut self, steps: usize, name: &Name) -> Result<()> {
        self.steps += steps;
        let limit = if self.open.len() > self.limits.nesting {
            Limit::Nesting
        } else if self.steps > self.limits.steps {
            Limit::Steps
        } else {
            return Ok(());
        };
        Err(self
            .limits
            .exceeded(limit, "this paradigm is too large")
            .map(|diagnostic| diagnostic.at(name.place.clone())))
    }

    fn unify(&mut self, a: &Category, b: &Category) -> Option<Category> {
        let is_flat = |category: &Category| {
            category
                .features
                .iter()
                .all(|(_, value)| matches!(value, Value::Atom(_)))
        };
        if is_flat(a) && is_flat(b) {
            // By far the commonest case, and it needs no heap.
            let mut both = a.clone();
            let agrees = |(feature, value): &(_, Value)| {
                both.set(*feature, value.clone())
                    .is_none_or(|old| old == *value)
            };
            return if b.features.iter().all(agrees) {
                Some(both)
            } else {
                None
            };
        }
        self.heap.clear();
        let a = self.heap.build(a, &mut Bindings::default()).ok()?;
        let b = self.heap.build(b, &mut Bindings::default()).ok()?;
        self.heap.unify(a, b).ok()?;
        self.heap.write(&[a]).pop()
    }

    fn cells(
        &mut self,
        cells: &[ParadigmCell],
        arguments: &ParameterValues,
        base: &Category,
        forms: &mut Vec<(String, Category)>,
    ) -> Result<()> {
        for cell in cells {
            let categories: Vec<Category> = cell
                .categories
                .iter()
                .filter_map(|category| self.unify(base, category))
                .collect();
            for form in cell.forms {
                match &form[..] {
                    [
                        FormPiece::Call {
                            name,
                            arguments: given,
                        },
                    ] if self.morphology.paradigms.contains_key(name.text.as_str())
                        && !(given.is_empty()
                            && arguments.iter().any(|(known, _)| *known == name.text)) =>
                    {
                        for category in &categories {
                            self.call(name, given, arguments, category, forms)?;
                        }
                    }
                    _ => {
                        let text = self.form(form, arguments)?;
                        forms.extend(
                            categories
                                .iter()
                                .map(|category| (text.clone(), category.clone())),
                        );
                    }
                }
            }
        }
        Ok(())
    }

    fn call(
        &mut self,
        name: &Name,
        given: &[CallArgument],
        outer: &ParameterValues,
        base: &Category,
        forms: &mut Vec<(String, Category)>,
    ) -> Result<()> {
        let paradigms = &self.morphology.paradigms;
        let Some((&key, paradigm)) = paradigms.get_key_value(name.text.as_str()) else {
            return Err(name.unknown("paradigm", paradigms.keys().copied()));
        };
        if self.open.contains(&key) {
            return Err(name
                .fault(format!("the paradigm `{key}` uses itself"))
                .into());
        }
        self.spend(
            paradigm
                .cells
                .iter()
                .map(|cell| cell.categories.len() * cell.forms.len())
                .sum(),
            name,
        )?;
        let known: Vec<&str> = paradigm
            .parameters
            .iter()
            .map(|(name, _)| name.text.as_str())
            .chain(["stem"])
            .collect();
        let mut passed: IndexMap<&str, String> = IndexMap::new();
        for (position, CallArgument { parameter, form }) in given.iter().enumerate() {
            let parameter = match parameter {
                Some(parameter) if known.contains(&parameter.text.as_str()) => {
                    parameter.text.as_str()
                }
                Some(parameter) => return Err(parameter.unknown("parameter", known)),
                None if position < paradigm.parameters.len() => known[position],
                None => {
                    return Err(name
                        .fault(format!(
                            "`{key}` is given more arguments than it has parameters"
                        ))
                        .into());
                }
            };
            if passed.insert(parameter, self.form(form, outer)?).is_some() {
                return Err(name.fault(format!("`{parameter}` is given twice")).into());
            }
        }
        let mut arguments: ParameterValues =
            vec![("stem", passed.get("stem").unwrap_or(&outer[0].1).clone())];
        for (parameter, default) in paradigm.parameters {
            let value = match (passed.get(parameter.text.as_str()), default) {
                (Some(value), _) => value.clone(),
                (None, Some(default)) => self.form(default, &arguments)?,
                (None, None) => {
                    return Err(name
                        .fault(format!("`{key}` needs a value for `{}`", parameter.text))
                        .into());
                }
            };
            arguments.push((&parameter.text, value));
        }
        self.open.push(key);
        self.cells(&paradigm.cells, &arguments, base, forms)?;
        self.open.pop();
        Ok(())
    }

    fn form(&mut self, form: &WordForm, arguments: &ParameterValues) -> Result<String> {
        let mut text = String::new();
        for piece in form {
            match piece {
                FormPiece::Text(letters) => text.push_str(letters),
                FormPiece::Call {
                    name,
                    arguments: given,
                } => {
                    let parameter = arguments.iter().rfind(|(known, _)| *known == name.text);
                    let letters = match (
                        parameter,
                        self.morphology.spellings.get(name.text.as_str()),
                        &given[..],
                    ) {
                        (Some((_, value)), _, []) => value.clone(),
                        (
                            _,
                            Some(replacements),
                            [
                                CallArgument {
                                    parameter: None,
                                    form: inner,
                                },
                            ],
                        ) => respell(&self.form(inner, arguments)?, replacements),
                        (_, Some(_), _) => {
                            return Err(name.fault("a spelling takes one argument").into());
                        }
                        (Some(_), None, _) => {
                            return Err(name.fault("a parameter takes no arguments").into());
                        }
                        (None, None, _)
                            if self.morphology.paradigms.contains_key(name.text.as_str()) =>
                        {
                            return Err(name
                                .fault("a paradigm gives many forms, so it cannot be part of one")
                                .into());
                        }
                        (None, None, _) => {
                            let known = arguments
                                .iter()
                                .map(|(known, _)| *known)
                                .chain(self.morphology.names());
                            return Err(name.unknown("parameter, spelling or paradigm", known));
                        }
                    };
                    self.spend(letters.len(), name)?;
                    text.push_str(&letters);
                }
            }
        }
        Ok(text)
    }
}
