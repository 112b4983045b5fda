//! Lexicons that are kept as tables: CSV, TSV, and UniMorph's three columns.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::categories::Resolver;
use super::errors::Errors;
use super::paradigms::STEM_ALONE;
use super::stems::{StemResolver, add_stem};
use super::syntax::{FormPiece, Name, ParadigmCall, RowMeaning, WordForm, WrittenTable};
use crate::base::diagnostic::{Diagnostic, Source};
use crate::base::error::{Error, ErrorKind, Result};
use crate::model::category::Category;
use crate::model::grammar::lexicon::{Inflection, InflectionId, unify};
use crate::model::grammar::{Entry, quote};
use crate::notation::sources::{Sources, beside};
use crate::notation::table::{TableRow, rows};

/// Beyond so many bad rows, the fault is most likely in the statement.
const MOST_BAD_ROWS: usize = 20;

/// The meanings of a column's values, each by its index. Without one, the row is left out.
#[derive(Default)]
struct MappedColumn<'t> {
    values: IndexMap<&'t str, Option<usize>>,
    other: Option<Option<usize>>,
}

/// What rows with the same values are.
#[derive(Clone)]
struct RowClass<'t> {
    categories: Vec<Category>,
    paradigm: Option<&'t ParadigmCall>,
}

/// The meanings of a row, and the cells that are arguments of its paradigm.
type RowKey = (Vec<usize>, Vec<Box<str>>);

struct TableReader<'t> {
    written: &'t WrittenTable,
    titles: Vec<String>,
    stem: usize,
    word: usize,
    meanings: Vec<RowClass<'t>>,
    /// The meanings that every row has.
    common: Vec<usize>,
    mapped: IndexMap<usize, MappedColumn<'t>>,
    classes: FxHashMap<Vec<usize>, RowClass<'t>>,
    inflections: FxHashMap<RowKey, Vec<InflectionId>>,
}

pub(super) fn read(
    written: &WrittenTable,
    sources: &Sources,
    stems: &mut StemResolver,
    resolver: &mut Resolver,
) -> Result<()> {
    let file = &written.file;
    let source = sources
        .get(&beside(file.place.source.name(), &file.text))
        .map_err(|error| {
            // The fault is in the grammar, which could be read.
            let kind = if error.kind() == ErrorKind::Io {
                ErrorKind::Invalid
            } else {
                error.kind()
            };
            Error::new(kind, error.diagnostics().to_vec()).map(|it| it.or_at(&file.place))
        })?;
    let mut rows = rows(&source, delimiter(&source)).into_iter();
    let mut titles = written.titles.clone();
    if titles.is_empty() {
        let header = rows
            .next()
            .ok_or_else(|| file.fault("this table is empty"))?;
        titles = header.cells;
    }
    let mut reader = TableReader::new(
        written,
        titles.iter().map(|it| as_name(it)).collect(),
        stems,
        resolver,
    )?;
    let mut errors = Errors::default();
    let mut bad_rows = 0;
    for row in rows {
        let result = reader
            .row(&row, stems, resolver)
            .map_err(|error| error.map(|it| at_row(it, &row)));
        bad_rows += usize::from(errors.note(result)?.is_none());
        if bad_rows == MOST_BAD_ROWS {
            errors.push(file.fault("too many bad rows: the rest of this table is not checked"));
            break;
        }
    }
    errors.finish()
}

/// The first line decides.
fn delimiter(source: &Source) -> u8 {
    let mut lines = source
        .text()
        .lines()
        .filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
    let first = lines.next().unwrap_or_default();
    if let Some(&[named]) = first.strip_prefix("sep=").map(str::as_bytes) {
        named
    } else if first.contains('\t') || source.extension() == "tsv" {
        b'\t'
    } else if first.matches(';').count() > first.matches(',').count() {
        b';'
    } else {
        b','
    }
}

/// A title as a statement writes it: "Plural form" is `plural-form`.
fn as_name(title: &str) -> String {
    let title = title.to_lowercase();
    let parts = title.split(|c: char| !c.is_alphanumeric() && c != '_');
    parts
        .filter(|part| !part.is_empty())
        .collect::<Vec<_>>()
        .join("-")
}

/// A fault that is found in the statement also shows the row that brought it out.
fn at_row(diagnostic: Diagnostic, row: &TableRow) -> Diagnostic {
    match diagnostic.file() {
        Some(file) if file != row.place.source.name() => {
            diagnostic.label(row.place.clone(), "for this row")
        }
        _ => diagnostic.or_at(&row.place),
    }
}

fn position(titles: &[String], name: &str) -> Option<usize> {
    let name = as_name(name);
    titles.iter().position(|title| *title == name)
}

/// The names that stand by themselves in a form.
fn names_in<'f>(form: &'f WordForm, names: &mut Vec<&'f str>) {
    for piece in form {
        if let FormPiece::Call { name, arguments } = piece {
            if arguments.is_empty() && name.text != "stem" && !names.contains(&&*name.text) {
                names.push(&name.text);
            }
            for argument in arguments {
                names_in(&argument.form, names);
            }
        }
    }
}

impl<'t> TableReader<'t> {
    fn new(
        written: &'t WrittenTable,
        titles: Vec<String>,
        stems: &StemResolver,
        resolver: &mut Resolver,
    ) -> Result<Self> {
        let listed = format!("the columns are {}", titles.join(", "));
        let column = |name: &Name| {
            position(&titles, &name.text).ok_or_else(|| {
                name.unknown("column", titles.iter().map(String::as_str))
                    .map(|it| it.note(&listed))
            })
        };
        let stem = written.stem.as_ref().map(column).transpose()?;
        let word = written.word.as_ref().map(column).transpose()?;
        let stem = stem.or_else(|| position(&titles, "stem"));
        let word = word.or_else(|| position(&titles, "word"));
        let (Some(stem), Some(word)) = (stem.or(word), word.or(stem)) else {
            let diagnostic = written
                .file
                .fault("this table has no column `stem` or `word`")
                .note(&listed);
            let help = "name one, as in `stem lemma`, or give titles to a table that has none: \
                        `columns stem, gender`";
            return Err(diagnostic.help(help).into());
        };
        let mut meanings = Vec::new();
        let mut add = |meaning: &'t RowMeaning| -> Result<usize> {
            // A trial run finds the faults of a paradigm before any row does.
            if let Some(call) = &meaning.paradigm {
                let mut writer = stems.paradigms.writer(resolver);
                let mut names = Vec::new();
                for argument in &call.arguments {
                    names_in(&argument.form, &mut names);
                }
                names.retain(|name| position(&titles, name).is_some());
                let columns = names.into_iter().chain(titles.iter().map(String::as_str));
                let values: Vec<_> = STEM_ALONE
                    .iter()
                    .copied()
                    .chain(columns.map(|it| (it, STEM_ALONE[0].1)))
                    .collect();
                let given = writer.arguments(&call.arguments, &values)?;
                writer.call(&call.name, &given, STEM_ALONE[0].1, &Category::default())?;
            }
            let categories = resolver.lexical(&meaning.category)?;
            meanings.push(RowClass {
                categories,
                paradigm: meaning.paradigm.as_ref(),
            });
            Ok(meanings.len() - 1)
        };
        let common = written.common.iter().map(&mut add).collect::<Result<_>>()?;
        let mut mapped: IndexMap<usize, MappedColumn> = IndexMap::new();
        for mapping in &written.mappings {
            let meaning = mapping.meaning.as_ref().map(&mut add).transpose()?;
            let known = mapped.entry(column(&mapping.column)?).or_default();
            if mapping.values.is_empty() {
                known.other = Some(meaning);
            }
            for value in &mapping.values {
                if known.values.insert(&value.text, meaning).is_some() {
                    return Err(value
                        .fault(format!("`{}` is given two meanings", value.text))
                        .into());
                }
            }
        }
        if meanings.is_empty() {
            let diagnostic = written
                .file
                .fault("nothing says which categories the rows of this table have");
            return Err(diagnostic
                .help("give one for all rows, as in `table \"nouns.csv\": N noun.`")
                .into());
        }
        Ok(TableReader {
            written,
            titles,
            stem,
            word,
            meanings,
            common,
            mapped,
            classes: FxHashMap::default(),
            inflections: FxHashMap::default(),
        })
    }

    /// The meanings of a row's values. None if it is left out.
    fn meanings_of(&self, row: &TableRow) -> Result<Option<Vec<usize>>> {
        let mut meanings = self.common.clone();
        let mut fault = None;
        for (&column, mapped) in &self.mapped {
            let title = &self.titles[column];
            for value in row.cell(column).split(';').map(str::trim) {
                match mapped.values.get(value).or(mapped.other.as_ref()) {
                    Some(Some(meaning)) => meanings.push(*meaning),
                    Some(None) => return Ok(None),
                    None if value.is_empty() => {
                        let diagnostic = Diagnostic::error(format!("this row has no `{title}`"));
                        fault.get_or_insert(
                            diagnostic.help(format!("to allow that, add `; {title} \"\": []`")),
                        );
                    }
                    None => {
                        let diagnostic = Diagnostic::error(format!(
                            "`{value}` in the column `{title}` has no meaning"
                        ));
                        let help = format!(
                            "give it features with `; {title} {}: […]`, \
                             or leave such rows out with `skip` for the features",
                            quote(value)
                        );
                        fault.get_or_insert(
                            diagnostic
                                .suggest(value, mapped.values.keys().copied())
                                .help(help),
                        );
                    }
                }
            }
        }
        fault.map_or(Ok(Some(meanings)), |fault| Err(fault.into()))
    }

    fn class(&self, meanings: &[usize]) -> Result<RowClass<'t>> {
        let mut class = RowClass {
            categories: vec![Category::default()],
            paradigm: None,
        };
        for meaning in meanings.iter().map(|&it| &self.meanings[it]) {
            let pairs = class
                .categories
                .iter()
                .flat_map(|a| meaning.categories.iter().map(move |b| (a, b)));
            class.categories = pairs.filter_map(|(a, b)| unify(a, b)).collect();
            class.paradigm = meaning.paradigm.or(class.paradigm);
        }
        if class.categories.is_empty() {
            let diagnostic = Diagnostic::error("the features of this row clash");
            return Err(diagnostic
                .note(format!("they are given at {}", self.written.file.place))
                .into());
        }
        Ok(class)
    }

    fn text(&self, row: &TableRow, column: usize) -> Result<String> {
        if row.cell(column).is_empty() {
            return Err(
                Diagnostic::error(format!("this row has no `{}`", self.titles[column])).into(),
            );
        }
        Ok(row
            .cell(column)
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" "))
    }

    fn row(
        &mut self,
        row: &TableRow,
        stems: &mut StemResolver,
        resolver: &mut Resolver,
    ) -> Result<()> {
        if row.place.text().contains('\n') && row.place.text().matches('"').count() % 2 == 1 {
            let mut place = row.place.clone();
            place.span.end = place.span.start + place.text().find('\n').unwrap_or(0);
            let diagnostic =
                Diagnostic::error("a quote opens a cell here, and none closes it").at(place);
            return Err(diagnostic.help("within quotes, write a quote twice").into());
        }
        if self.written.titles.is_empty()
            && row
                .cells
                .iter()
                .skip(self.titles.len())
                .any(|it| !it.trim().is_empty())
        {
            let diagnostic = Diagnostic::error("this row has more cells than the header");
            return Err(diagnostic
                .help("put a cell that holds the separator in double quotes")
                .into());
        }
        let Some(meanings) = self.meanings_of(row)? else {
            return Ok(());
        };
        let stem = self.text(row, self.stem)?;
        if !self.classes.contains_key(&meanings) {
            self.classes
                .insert(meanings.clone(), self.class(&meanings)?);
        }
        let class = &self.classes[&meanings];
        let Some(call) = class.paradigm else {
            let stem: Arc<str> = stem.into();
            let word = if self.word == self.stem {
                Arc::clone(&stem)
            } else {
                self.text(row, self.word)?.into()
            };
            for category in &class.categories {
                let entry = Entry::form_of(
                    Arc::clone(&stem),
                    Arc::clone(&word),
                    category.clone(),
                    row.place.clone(),
                );
                resolver.add_entry(entry);
            }
            return Ok(());
        };
        let mut names = Vec::new();
        for argument in &call.arguments {
            names_in(&argument.form, &mut names);
        }
        let cell = |name: &&str| {
            row.cell(position(&self.titles, name).expect("the trial run knows it"))
                .into()
        };
        let key = (meanings, names.iter().map(cell).collect());
        if !self.inflections.contains_key(&key) {
            let new = inflections(class, call, &names, &key.1, stems, resolver)?;
            self.inflections.insert(key.clone(), new);
        }
        for &inflection in &self.inflections[&key] {
            add_stem(
                Name {
                    text: stem.clone(),
                    place: row.place.clone(),
                },
                inflection,
                resolver,
            )?;
        }
        Ok(())
    }
}

/// One for each category of a class. `cells` are those of the columns `names`.
fn inflections(
    class: &RowClass,
    call: &ParadigmCall,
    names: &[&str],
    cells: &[Box<str>],
    stems: &mut StemResolver,
    resolver: &mut Resolver,
) -> Result<Vec<InflectionId>> {
    let mut writer = stems.paradigms.writer(resolver);
    let mut values = STEM_ALONE.to_vec();
    let empty = writer.forms.letters("");
    for (index, (name, cell)) in names.iter().zip(cells).enumerate() {
        values.push((
            name,
            if cell.is_empty() {
                empty
            } else {
                writer.forms.slot(index + 1)
            },
        ));
    }
    let mut given = Vec::new();
    let mut texts = Vec::new();
    for (position, argument) in call.arguments.iter().enumerate() {
        let form = writer.form(&argument.form, &values)?;
        // An empty cell is no argument, so the paradigm's default holds.
        if form == empty && !matches!(argument.form[..], [FormPiece::Text(_)]) {
            continue;
        }
        let parameter = argument
            .parameter
            .as_ref()
            .or(stems.paradigms.parameter(&call.name, position));
        given.push((parameter, form));
        let name = parameter
            .map(|it| format!("{} = ", it.text))
            .unwrap_or_default();
        texts.push(name + &form_text(&argument.form, names, cells));
    }
    let regular = stems.call(&call.name, &given, resolver)?;
    let arguments = if texts.is_empty() {
        String::new()
    } else {
        format!("({})", texts.join(", "))
    };
    let mut ids = Vec::new();
    for category in &class.categories {
        let mut inflection = Inflection {
            bases: Arc::new([category.clone()]),
            regular: Arc::clone(&regular),
            irregular: Vec::new(),
            arguments: cells.to_vec(),
            written: None,
        };
        if inflection.has_suffixes() {
            let category = resolver.model.category_text(category);
            inflection.written =
                Some(format!(": {category} {}{arguments}.", call.name.text).into());
        }
        ids.push(resolver.model.lexicon.add_inflection(inflection));
    }
    Ok(ids)
}

/// A form as a `stem` statement would have it, with the cells in place of their columns.
fn form_text(form: &WordForm, names: &[&str], cells: &[Box<str>]) -> String {
    let piece_text = |piece: &FormPiece| match piece {
        FormPiece::Text(letters) => quote(letters),
        FormPiece::Call { name, arguments } => match (
            arguments.first(),
            names.iter().position(|it| *it == name.text),
        ) {
            (Some(inner), _) => format!("{}({})", name.text, form_text(&inner.form, names, cells)),
            (None, Some(column)) => quote(&cells[column]),
            (None, None) => name.text.clone(),
        },
    };
    form.iter().map(piece_text).collect::<Vec<_>>().join(" + ")
}
