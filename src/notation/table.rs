//! Suites that were saved from a spreadsheet.
//!
//! A table has one column of sentences, and perhaps one of judgements. A header names them, or else
//! their cells show which is which. A file that is no `.csv` or `.tsv` is a table only if it could
//! hardly be meant as lines of sentences, which have commas too.

use crate::base::diagnostic::{Diagnostic, Place, Source};
use crate::base::error::{Error, Result};

const SENTENCE_TITLES: [&str; 11] = [
    "sentence",
    "sentences",
    "text",
    "input",
    "example",
    "utterance",
    "string",
    "phrase",
    "satz",
    "test",
    "item",
];
/// Under these, a number is the number of analyses.
const COUNT_TITLES: [&str; 10] = [
    "count", "counts", "analyses", "parses", "trees", "readings", "expected", "n", "anzahl",
    "analysen",
];
/// Under these, 1 is yes and 0 is no.
const VERDICT_TITLES: [&str; 11] = [
    "judgement",
    "judgment",
    "grammatical",
    "grammaticality",
    "acceptable",
    "acceptability",
    "label",
    "valid",
    "ok",
    "wf",
    "grammatisch",
];
const OTHER_TITLES: [&str; 8] = [
    "id", "no", "nr", "number", "comment", "comments", "note", "notes",
];
const YES: [&str; 9] = [
    "true",
    "yes",
    "y",
    "ok",
    "good",
    "grammatical",
    "accept",
    "wahr",
    "ja",
];
const NO: [&str; 10] = [
    "*",
    "∗",
    "false",
    "no",
    "n",
    "bad",
    "ungrammatical",
    "reject",
    "falsch",
    "nein",
];

/// A header may stand below so many rows of titles.
const ROWS_ABOVE_HEADER: usize = 4;

const HOW_TO_NAME: &str = "give the columns a header, such as `count,sentence`";

/// A row that is neither empty nor a comment.
pub(super) struct TableRow {
    pub place: Place,
    pub cells: Vec<String>,
}

impl TableRow {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell.trim())
    }

    fn filled(&self) -> impl Iterator<Item = usize> {
        (0..self.cells.len()).filter(|&column| !self.cell(column).is_empty())
    }

    fn titled(&self, titles: &[&str]) -> Option<usize> {
        let has = |title: &str| {
            self.filled()
                .find(|&column| self.cell(column).to_lowercase() == title)
        };
        titles.iter().find_map(|title| has(title))
    }

    fn refuse(&self, message: &str, help: &str) -> Error {
        Diagnostic::error(message)
            .at(self.place.clone())
            .help(help)
            .into()
    }
}

struct Columns {
    /// The first row after the header.
    first_row: usize,
    sentence: usize,
    judgement: Option<usize>,
    has_counts: bool,
}

/// What a spreadsheet leaves of a cell that it took for a formula, such as `#NAME?`.
fn is_error_cell(cell: &str) -> bool {
    [
        "#N/A", "#NAME?", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#NULL!", "#ERROR!",
    ]
    .contains(&cell)
}

/// What a cell says, as it stands before the colon in a line of a suite.
fn judgement(cell: &str, is_count: bool) -> Option<&str> {
    let lower = cell.to_lowercase();
    let number = match cell.split_once(['.', ',']) {
        Some((whole, zeros)) if zeros.len() < 3 && zeros.bytes().all(|digit| digit == b'0') => {
            whole
        }
        _ => cell,
    };
    if YES.contains(&lower.as_str()) || (number == "1" && !is_count) {
        Some("True")
    } else if NO.contains(&lower.as_str()) {
        Some("0")
    } else if lower == "infinite" {
        Some("infinite")
    } else if !number.is_empty() && number.bytes().all(|digit| digit.is_ascii_digit()) {
        Some(number)
    } else {
        None
    }
}

pub(super) fn rows(source: &Source, delimiter: u8) -> Vec<TableRow> {
    let text = source.text();
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    let mut rows = Vec::new();
    let mut start = 0;
    while reader
        .read_record(&mut record)
        .expect("the text is UTF-8, and rows may differ in length")
    {
        let end = reader.position().byte() as usize;
        let written = &text[start..end];
        let place = source.place(
            end - written.trim_start_matches('\n').len()
                ..end - usize::from(written.ends_with('\n')),
        );
        start = end;
        let row = TableRow {
            place,
            cells: record.iter().map(str::to_owned).collect(),
        };
        let first = row.filled().next().map(|column| row.cell(column));
        let is_header = || row.filled().count() > 1 && row.titled(&SENTENCE_TITLES).is_some();
        let is_comment = |first: &str| {
            first.starts_with(['#', '%']) && !is_error_cell(first) && !(first == "#" && is_header())
        };
        // Excel reads, and some tools write, a first line such as `sep=;`.
        if first.is_some_and(|first| first != "sep=" && !is_comment(first)) {
            rows.push(row);
        }
    }
    rows
}

/// The columns of `rows` that hold nothing but judgements, and the others that hold anything.
fn sort_columns(rows: &[TableRow]) -> (Vec<usize>, Vec<usize>) {
    let mut is_text: Vec<Option<bool>> = Vec::new();
    for row in rows {
        is_text.resize(is_text.len().max(row.cells.len()), None);
        for column in row.filled() {
            *is_text[column].get_or_insert(false) |= judgement(row.cell(column), true).is_none();
        }
    }
    (0..is_text.len())
        .filter(|&column| is_text[column].is_some())
        .partition(|&column| is_text[column] == Some(false))
}

fn by_header(rows: &[TableRow], is_declared: bool) -> Option<Columns> {
    for (index, row) in rows.iter().enumerate().take(ROWS_ABOVE_HEADER + 1) {
        let count = row.titled(&COUNT_TITLES);
        let named = count.or(row.titled(&VERDICT_TITLES));
        let is_believed = named.is_some()
            || row.titled(&OTHER_TITLES).is_some()
            || (is_declared && (index == 0 || row.filled().count() > 1));
        if let Some(sentence) = row.titled(&SENTENCE_TITLES)
            && is_believed
        {
            // A column of judgements counts under any title, unless it only numbers the rows.
            let body = &rows[index + 1..];
            let is_judged = |&column: &usize| {
                column != sentence
                    && Some(column) != row.titled(&OTHER_TITLES)
                    && !row.cell(column).is_empty()
                    && !numbers_the_rows(body, column)
            };
            let judgement = named.or_else(|| sort_columns(body).0.into_iter().find(is_judged));
            return Some(Columns {
                first_row: index + 1,
                sentence,
                judgement,
                has_counts: count.is_some() || named.is_none(),
            });
        } else if row.filled().count() > 1 {
            break;
        }
    }
    None
}

fn numbers_the_rows(rows: &[TableRow], column: usize) -> bool {
    let is_from = |first: usize| {
        (first..)
            .zip(rows)
            .all(|(number, row)| row.cell(column) == number.to_string())
    };
    rows.len() > 3 && (is_from(0) || is_from(1))
}

fn by_content(rows: &[TableRow], is_declared: bool) -> Option<Columns> {
    // A first row that alone keeps a column from being one of judgements is a header.
    let mut first_row = 0;
    if is_declared
        && rows.len() > 1
        && sort_columns(rows).1.len() == 2
        && sort_columns(&rows[1..]).0.len() == 1
    {
        first_row = 1;
    }
    let rows = &rows[first_row..];
    let (judgements, texts) = sort_columns(rows);
    let (&[sentence], [] | [_]) = (&texts[..], &judgements[..]) else {
        return None;
    };
    let judgement = judgements.first().copied();
    let is_table = match judgement {
        Some(column) if numbers_the_rows(rows, column) => false,
        Some(column) => {
            // "No, she sleeps" and "I counted one, 2" are sentences.
            let is_prose = |row: &TableRow| row.cells[1..].iter().any(|cell| cell.starts_with(' '));
            let is_number =
                |row: &TableRow| row.cell(column).starts_with(|c: char| c.is_ascii_digit());
            let is_full = |row: &TableRow| {
                row.cells.len() > 1 && row.cell(sentence).contains(char::is_alphabetic)
            };
            if is_declared {
                rows.iter().all(|row| is_number(row) || !is_prose(row))
            } else {
                rows.iter().all(|row| is_full(row) && !is_prose(row))
            }
        }
        None if is_declared => rows.iter().all(|row| !row.cell(sentence).is_empty()),
        None => {
            let ends_empty = |row: &TableRow| {
                [",,", ";;", "\t\t"]
                    .iter()
                    .any(|end| row.place.text().ends_with(end))
            };
            let ends_in_comma = |row: &TableRow| {
                row.place.text().ends_with(',') && !row.place.text().ends_with(" ,")
            };
            let is_split = |row: &TableRow| row.cells.len() > 1;
            rows.iter().all(is_split)
                && (rows.iter().all(ends_empty)
                    || (rows.len() > 1 && rows.iter().all(ends_in_comma)))
        }
    };
    if is_table {
        Some(Columns {
            first_row,
            sentence,
            judgement,
            has_counts: true,
        })
    } else {
        None
    }
}

fn suite_line(row: &TableRow, columns: &Columns, width: usize) -> Result<String> {
    let written = row.place.text();
    if written.contains('\n') && written.matches('"').count() % 2 == 1 {
        return Err(row.refuse(
            "a quote opens a cell here, and none closes it",
            "within quotes, write a quote twice",
        ));
    } else if row.filled().any(|column| column >= width) {
        return Err(row.refuse(
            "this row has more cells than the header",
            "put a sentence that holds the separator in double quotes",
        ));
    }
    let sentence = row.cell(columns.sentence);
    if is_error_cell(sentence) {
        let message = format!("`{sentence}` is a spreadsheet's error, and no sentence");
        return Err(row.refuse(
            &message,
            "format the column as text, and type the sentence again",
        ));
    }
    let cell = columns.judgement.map_or("", |column| row.cell(column));
    if cell.is_empty() {
        return Ok(sentence.to_owned());
    }
    match judgement(cell, columns.has_counts) {
        Some("0") => Ok(format!(
            "0: {}",
            sentence.strip_prefix(['*', '∗']).unwrap_or(sentence)
        )),
        Some(judgement) => Ok(format!("{judgement}: {sentence}")),
        None => Err(row.refuse(
            &format!("`{cell}` is neither a count nor a judgement"),
            "write a number, `yes`, `no` or `*`",
        )),
    }
}

/// For each case of a table, its line in the file and the line that a plain suite would have for it.
/// `None` if the file is a plain suite.
pub(crate) fn suite_lines(source: &Source) -> Result<Option<Vec<(usize, String)>>> {
    let is_declared = ["csv", "tsv", "tab"].contains(&source.extension().as_str());
    let mut readings: Vec<Vec<TableRow>> = b"\t;,".map(|delimiter| rows(source, delimiter)).into();
    // Where a separator splits every row it is the separator, and where none does there is one column.
    let split = |rows: &[TableRow]| rows.iter().filter(|row| row.cells.len() > 1).count();
    readings.sort_by_key(|rows| std::cmp::Reverse((split(rows) == rows.len(), split(rows))));
    let most = split(&readings[0]);
    readings.retain(|rows| !rows.is_empty() && (most == 0 || split(rows) > 0));
    for find in [by_header, by_content] {
        for rows in &readings {
            let Some(columns) = find(rows, is_declared) else {
                continue;
            };
            let width = rows[..columns.first_row]
                .last()
                .map_or(usize::MAX, |header| header.cells.len());
            let mut lines = Vec::new();
            for row in &rows[columns.first_row..] {
                let line = suite_line(row, &columns, width)?;
                if !row.cell(columns.sentence).is_empty() {
                    lines.push((row.place.line(), line));
                }
            }
            return Ok(Some(lines));
        }
    }
    // Sentences have a space after a comma, and tables do not.
    let is_tabular = |row: &&TableRow| row.cells[1..].iter().any(|cell| !cell.starts_with(' '));
    match readings.first() {
        Some(rows) if is_declared && rows.iter().filter(is_tabular).count() * 2 > rows.len() => {
            Err(rows[0].refuse(
                "it is not clear which column has the sentences, and which the counts",
                HOW_TO_NAME,
            ))
        }
        _ => Ok(None),
    }
}
