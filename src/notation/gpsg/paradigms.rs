//! Paradigms and spellings. A paradigm is written out once, as cells whose forms have slots for the
//! stem and its arguments, and the lexicon fills these when it needs a word.

use indexmap::IndexMap;

use super::categories::Resolver;
use super::errors::Errors;
use super::syntax::{
    CallArgument, FormPiece, Name, StatementKind, WordForm, WrittenCell, WrittenStatement,
};
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::model::category::Category;
use crate::model::grammar::lexicon::{
    Cell, FormId, Forms, Spelling, SuffixSetId, WrittenCellId, unify,
};

/// A form can be so many times deeper than paradigms nest, since each adds a few levels to it.
const DEPTH_PER_CALL: usize = 8;

pub(super) struct ResolvedCell<'a> {
    id: WrittenCellId,
    forms: &'a [WordForm],
    /// One for each reading of its alternative values.
    categories: Vec<Category>,
}

struct Paradigm<'a> {
    parameters: &'a [(Name, Option<WordForm>)],
    cells: Vec<ResolvedCell<'a>>,
}

/// What a form or a stem can call. The three kinds share their names.
#[derive(Default)]
pub(super) struct Paradigms<'a> {
    spellings: IndexMap<&'a str, usize>,
    paradigms: IndexMap<&'a str, Paradigm<'a>>,
    pub suffix_sets: IndexMap<&'a str, SuffixSetId>,
}

/// The parameters in force. `stem` is always the first.
type ParameterValues<'a> = [(&'a str, FormId)];

/// What is in force in a `stem` statement.
pub(super) const STEM_ALONE: &ParameterValues = &[("stem", Forms::STEM)];

/// The arguments of a call, each with its parameter if that is named.
pub(super) type GivenValues<'a> = [(Option<&'a Name>, FormId)];

pub(super) fn resolve_cells<'a>(
    written: &'a [WrittenCell],
    resolver: &mut Resolver,
    errors: &mut Errors,
) -> Result<Vec<ResolvedCell<'a>>> {
    let mut cells = Vec::new();
    let tables = &mut resolver.model.lexicon.morphology.cell_places;
    let table = tables.len();
    if !written.is_empty() {
        tables.push(
            written
                .iter()
                .map(|cell| Some(cell.category.as_ref()?.place.clone()))
                .collect(),
        );
    }
    for (row, cell) in written.iter().enumerate() {
        let categories = match &cell.category {
            Some(category) => errors.note(resolver.lexical(category))?,
            None => Some(vec![Category::default()]),
        };
        if let Some(categories) = categories {
            cells.push(ResolvedCell {
                id: WrittenCellId { table, row },
                forms: &cell.forms,
                categories,
            });
        }
    }
    Ok(cells)
}

impl<'a> Paradigms<'a> {
    pub fn new(
        statements: &'a [WrittenStatement],
        resolver: &mut Resolver,
        errors: &mut Errors,
    ) -> Result<Self> {
        let mut all = Paradigms::default();
        for statement in statements {
            match &statement.kind {
                // A set of suffixes can be continued, as by a grammar that includes another.
                StatementKind::Suffixes(name, _) if all.suffix_sets.contains_key(&*name.text) => {}
                StatementKind::Spelling(name, _)
                | StatementKind::Paradigm { name, .. }
                | StatementKind::Suffixes(name, _)
                    if all.names().any(|known| known == name.text) =>
                {
                    let kind = if all.suffix_sets.contains_key(&*name.text) {
                        "a set of suffixes"
                    } else {
                        "a spelling or a paradigm"
                    };
                    errors
                        .push(name.fault(format!("`{}` is already the name of {kind}", name.text)));
                }
                StatementKind::Spelling(name, replacements) => {
                    let forms = &mut resolver.model.lexicon.morphology.forms;
                    all.spellings.insert(
                        &name.text,
                        forms.add_spelling(Spelling(replacements.clone())),
                    );
                }
                StatementKind::Paradigm {
                    name,
                    parameters,
                    cells,
                } => {
                    let cells = resolve_cells(cells, resolver, errors)?;
                    all.paradigms
                        .insert(&name.text, Paradigm { parameters, cells });
                }
                StatementKind::Suffixes(name, _) => {
                    all.suffix_sets
                        .insert(&name.text, SuffixSetId(all.suffix_sets.len()));
                }
                _ => {}
            }
        }
        // A trial run finds the faults of paradigms that no stem uses.
        for paradigm in all.paradigms.values() {
            let parameters = paradigm
                .parameters
                .iter()
                .map(|(name, _)| (&*name.text, Forms::STEM));
            let values: Vec<_> = STEM_ALONE.iter().copied().chain(parameters).collect();
            errors.note(all.writer(resolver).cells(
                &paradigm.cells,
                &values,
                &Category::default(),
            ))?;
        }
        Ok(all)
    }

    /// The parameter that takes the argument at this position.
    pub fn parameter(&self, paradigm: &Name, position: usize) -> Option<&'a Name> {
        let (name, _) = self
            .paradigms
            .get(&*paradigm.text)?
            .parameters
            .get(position)?;
        Some(name)
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.spellings.keys().copied().chain(self.callable())
    }

    fn callable(&self) -> impl Iterator<Item = &str> {
        self.paradigms
            .keys()
            .chain(self.suffix_sets.keys())
            .copied()
    }

    fn is_callable(&self, name: &Name) -> bool {
        self.paradigms.contains_key(&*name.text) || self.suffix_sets.contains_key(&*name.text)
    }

    pub fn writer<'w>(&'w self, resolver: &'w mut Resolver) -> CellWriter<'w, 'a> {
        CellWriter {
            paradigms: self,
            limits: resolver.limits,
            forms: &mut resolver.model.lexicon.morphology.forms,
            open: Vec::new(),
            written: Vec::new(),
            steps: 0,
            cells: Vec::new(),
        }
    }
}

/// Writes paradigms out, with all that they call.
pub(super) struct CellWriter<'w, 'a> {
    paradigms: &'w Paradigms<'a>,
    limits: &'w Limits,
    pub forms: &'w mut Forms,
    /// The paradigms being written.
    open: Vec<&'w str>,
    /// Their cells that are being written.
    written: Vec<WrittenCellId>,
    steps: usize,
    pub cells: Vec<Cell>,
}

impl CellWriter<'_, '_> {
    fn spend(&mut self, steps: usize, depth: usize, name: &Name) -> Result<()> {
        self.steps = self.steps.saturating_add(steps);
        let limit = if self.open.len().max(depth / DEPTH_PER_CALL) > self.limits.nesting {
            Limit::Nesting
        } else if self.steps > self.limits.steps {
            Limit::Steps
        } else {
            return Ok(());
        };
        let error = self.limits.exceeded(limit, "this paradigm is too large");
        Err(error.map(|diagnostic| diagnostic.at(name.place.clone())))
    }

    pub fn cells(
        &mut self,
        cells: &[ResolvedCell],
        values: &ParameterValues,
        base: &Category,
    ) -> Result<()> {
        for cell in cells {
            let categories: Vec<Category> = cell
                .categories
                .iter()
                .filter_map(|it| unify(base, it))
                .collect();
            self.written.push(cell.id);
            for form in cell.forms {
                if let [FormPiece::Call { name, arguments }] = &form[..]
                    && self.paradigms.is_callable(name)
                    && !(arguments.is_empty()
                        && values.iter().any(|(known, _)| *known == name.text))
                {
                    for category in &categories {
                        let given = self.arguments(arguments, values)?;
                        self.call(name, &given, values[0].1, category)?;
                    }
                    continue;
                }
                let form = self.form(form, values)?;
                for category in &categories {
                    self.cells.push(Cell {
                        form,
                        category: category.clone(),
                        then: None,
                        written: self.written.clone(),
                    });
                }
            }
            self.written.pop();
        }
        Ok(())
    }

    pub fn arguments<'n>(
        &mut self,
        arguments: &'n [CallArgument],
        values: &ParameterValues,
    ) -> Result<Vec<(Option<&'n Name>, FormId)>> {
        let given = arguments
            .iter()
            .map(|it| Ok((it.parameter.as_ref(), self.form(&it.form, values)?)));
        given.collect()
    }

    /// Adds the cells of a paradigm, or the one cell from which a set of suffixes goes on.
    pub fn call(
        &mut self,
        name: &Name,
        given: &GivenValues,
        stem: FormId,
        base: &Category,
    ) -> Result<()> {
        let paradigms = self.paradigms;
        if let Some(&set) = paradigms.suffix_sets.get(&*name.text) {
            let form = match given {
                [] => stem,
                [(None, form)] => *form,
                _ => {
                    return Err(name
                        .fault("suffixes take one argument: the letters that they join")
                        .into());
                }
            };
            self.cells.push(Cell {
                form,
                category: base.clone(),
                then: Some(set),
                written: self.written.clone(),
            });
            return Ok(());
        }
        let Some((&key, paradigm)) = paradigms.paradigms.get_key_value(&*name.text) else {
            return Err(name.unknown("paradigm", paradigms.callable()));
        };
        if self.open.contains(&key) {
            return Err(name
                .fault(format!("the paradigm `{key}` uses itself"))
                .into());
        }
        let cells = paradigm
            .cells
            .iter()
            .map(|cell| cell.categories.len() * cell.forms.len());
        self.spend(cells.sum(), 0, name)?;
        let passed = paradigm.bind(name, given)?;
        let mut values = vec![("stem", passed.get("stem").copied().unwrap_or(stem))];
        for (parameter, default) in paradigm.parameters {
            let value = match (passed.get(&*parameter.text), default) {
                (Some(&value), _) => value,
                (None, Some(default)) => self.form(default, &values)?,
                (None, None) => {
                    let message = format!("`{key}` needs a value for `{}`", parameter.text);
                    return Err(name.fault(message).into());
                }
            };
            values.push((&parameter.text, value));
        }
        self.open.push(key);
        self.cells(&paradigm.cells, &values, base)?;
        self.open.pop();
        Ok(())
    }

    pub fn form(&mut self, form: &WordForm, values: &ParameterValues) -> Result<FormId> {
        let mut pieces = Vec::new();
        for piece in form {
            pieces.push(match piece {
                FormPiece::Text(letters) => self.forms.letters(letters),
                FormPiece::Call { name, arguments } => {
                    let piece = self.named_piece(name, arguments, values)?;
                    let bounds = self.forms.bounds(piece);
                    self.spend(bounds.longest(1), bounds.depth, name)?;
                    piece
                }
            });
        }
        Ok(self.forms.join(&pieces))
    }

    fn named_piece(
        &mut self,
        name: &Name,
        arguments: &[CallArgument],
        values: &ParameterValues,
    ) -> Result<FormId> {
        let paradigms = self.paradigms;
        let parameter = values.iter().rfind(|(known, _)| *known == name.text);
        let fault = match (parameter, paradigms.spellings.get(&*name.text), arguments) {
            (Some(&(_, value)), _, []) => return Ok(value),
            (
                _,
                Some(&spelling),
                [
                    CallArgument {
                        parameter: None,
                        form,
                    },
                ],
            ) => {
                let inner = self.form(form, values)?;
                return Ok(self.forms.respell(spelling, inner));
            }
            (_, Some(_), _) => "a spelling takes one argument",
            (Some(_), None, _) => "a parameter takes no arguments",
            (None, None, _) if paradigms.is_callable(name) => {
                "a paradigm gives many forms, so it cannot be part of one"
            }
            (None, None, _) => {
                let known = values
                    .iter()
                    .map(|(known, _)| *known)
                    .chain(paradigms.names());
                return Err(name.unknown("parameter, spelling or paradigm", known));
            }
        };
        Err(name.fault(fault).into())
    }
}

impl Paradigm<'_> {
    /// The arguments of a call, by their parameters.
    fn bind(&self, name: &Name, given: &GivenValues) -> Result<IndexMap<&str, FormId>> {
        let parameters = self.parameters.iter().map(|(name, _)| &*name.text);
        let known: Vec<&str> = parameters.chain(["stem"]).collect();
        let mut passed = IndexMap::new();
        for (position, &(parameter, form)) in given.iter().enumerate() {
            let parameter = match parameter {
                Some(parameter) => match known.iter().find(|&&it| it == parameter.text) {
                    Some(&known) => known,
                    None => return Err(parameter.unknown("parameter", known)),
                },
                None if position < self.parameters.len() => known[position],
                None => {
                    let message = format!(
                        "`{}` is given more arguments than it has parameters",
                        name.text
                    );
                    return Err(name.fault(message).into());
                }
            };
            if passed.insert(parameter, form).is_some() {
                return Err(name.fault(format!("`{parameter}` is given twice")).into());
            }
        }
        Ok(passed)
    }
}
