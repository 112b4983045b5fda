//! The statement `marked`, which says what makes a reading less plain.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::errors::Errors;
use super::syntax::{Name, StatementKind, WrittenStatement};
use crate::base::error::Result;
use crate::model::grammar::Marks;

pub(super) fn resolve(statements: &[WrittenStatement], errors: &mut Errors) -> Result<Marks> {
    let named: Vec<&Arc<str>> = statements
        .iter()
        .filter(|statement| {
            matches!(
                statement.kind,
                StatementKind::Rule(_) | StatementKind::Metarule(..)
            )
        })
        .filter_map(|statement| statement.origin.name.as_ref())
        .collect();
    let known: FxHashSet<&str> = named.iter().map(|name| &***name).collect();
    let mut marks = Marks::default();
    for statement in statements {
        let StatementKind::Marked(number, names) = &statement.kind else {
            continue;
        };
        let Some(number) = errors.note(number.as_ref().map_or(Ok(1), count))? else {
            continue;
        };
        for name in names {
            if known.contains(&*name.text) {
                marks.add(&name.text, number);
            } else {
                let fault = name.fault(format!("no rule or metarule is called `{}`", name.text));
                errors.push(fault.suggest(&name.text, named.iter().map(|name| &***name)));
            }
        }
    }
    Ok(marks)
}

fn count(number: &Name) -> Result<u32> {
    match number.text.parse() {
        Ok(count @ 1..) => Ok(count),
        _ => Err(number
            .fault(format!(
                "the number of marks must be from 1 to {}",
                u32::MAX
            ))
            .help("write `marked 2: topic, ellipsis.`, or for one mark `marked topic.`")
            .into()),
    }
}
