//! The grammar as Datalog facts, with the rules that run over them.

use std::fmt::Write;

use super::relations::Relations;
use crate::engine::dotted::START;
use crate::model::category::Category;
use crate::model::grammar::{Model, quote};

pub(crate) fn listing(model: &Model, relations: &Relations) -> String {
    let mut text = String::new();
    let mut section = |schema: &str, rows: Vec<String>| {
        let name = schema.split('(').next().unwrap_or_default();
        if !rows.is_empty() {
            let facts: String = rows.iter().map(|row| format!("{name}({row}).\n")).collect();
            let _ = writeln!(text, "% {schema}\n{facts}");
        }
    };
    let shown = |category: &Category| quote(&model.category_text(category));
    let table = &*relations.table;
    let rules = || table.ids().map(|id| (id, table.rule(id)));
    section(
        "start(Symbol, Category)",
        vec![format!("s{}, {}", START.0, shown(&model.start))],
    );
    for (schema, features) in [
        ("head(Feature)", &model.head),
        ("agreement(Feature)", &model.agreement),
        ("foot(Feature)", &model.foot),
    ] {
        section(
            schema,
            features
                .iter()
                .map(|&feature| quote(model.vocabulary.feature_name(feature)))
                .collect(),
        );
    }
    let total = model
        .vocabulary
        .features()
        .filter(|&feature| model.vocabulary.is_total(feature));
    section(
        "total(Feature)",
        total
            .map(|feature| quote(model.vocabulary.feature_name(feature)))
            .collect(),
    );
    let kind = |ordered: bool| if ordered { "ordered" } else { "id" };
    section(
        "rule(Rule, Kind, Text)",
        rules()
            .map(|(id, rule)| {
                format!(
                    "r{}, {}, {}",
                    id.0,
                    kind(rule.ordered),
                    quote(&model.rule_text(rule))
                )
            })
            .collect(),
    );
    section(
        "mother(Rule, Mother)",
        rules()
            .map(|(id, _)| format!("r{}, m{}", id.0, table.mother(id).0))
            .collect(),
    );
    let daughters = rules().flat_map(|(id, rule)| {
        rule.daughters
            .iter()
            .zip(table.daughters(id))
            .enumerate()
            .map(move |(index, (daughter, symbol))| {
                format!(
                    "r{}, {index}, s{}, {}",
                    id.0,
                    symbol.0,
                    if daughter.starred { "starred" } else { "once" }
                )
            })
    });
    section(
        "daughter(Rule, Index, Symbol, Repetition)",
        daughters.collect(),
    );
    let outlines = [("s", &table.symbols), ("m", &table.mothers)]
        .into_iter()
        .flat_map(|(prefix, outlines)| {
            outlines.iter().enumerate().map(move |(number, outline)| {
                format!("{prefix}{number}, {}", shown(&outline.to_category()))
            })
        });
    section("outline(SymbolOrMother, Category)", outlines.collect());
    section(
        "fcr(Condition, Consequence)",
        model
            .fcrs
            .iter()
            .map(|fcr| format!("{}, {}", shown(&fcr.condition), shown(&fcr.consequence)))
            .collect(),
    );
    let side = |side: usize| shown(&model.precedence.sides[side]);
    section(
        "lp(Before, After), closed",
        model
            .precedence
            .pairs
            .iter()
            .map(|pair| format!("{}, {}", side(pair.before), side(pair.after)))
            .collect(),
    );
    let entries = model
        .lexicon
        .entries()
        .enumerate()
        .map(|(number, (_, entry))| {
            format!(
                "e{number}, {}, {}",
                quote(&entry.word),
                shown(&entry.category)
            )
        });
    section("entry(Entry, Word, Category)", entries.collect());
    section(
        "precedes(Symbol, Symbol), derived",
        table
            .precedes
            .pairs()
            .iter()
            .map(|(a, b)| format!("s{a}, s{b}"))
            .collect(),
    );
    section(
        "illegal(Symbol), derived",
        relations
            .illegal
            .iter()
            .map(|symbol| format!("s{}", symbol.0))
            .collect(),
    );
    section(
        "feeds(Mother, Symbol), derived",
        relations
            .feeds
            .iter()
            .map(|(mother, symbol)| format!("m{}, s{}", mother.0, symbol.0))
            .collect(),
    );
    text + include_str!("program.dl")
}
