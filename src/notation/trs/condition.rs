//! What follows `where` in a rule.

use super::pattern::RuleReader;
use super::table::{Lookup, Rows};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, Result};
use crate::model::term::pattern::{COMPARISONS, Condition, VariableKind};
use crate::notation::lexer::{Cursor, Token};

/// Whether `?x in`, `?x not in` or the like with a bracketed row comes next.
fn is_lookup(cursor: &Cursor) -> bool {
    let mut ahead = cursor.clone();
    if ahead.eat("(") {
        ahead.advance();
        while ahead.eat(",") {
            ahead.advance();
        }
        if !ahead.eat(")") {
            return false;
        }
    } else {
        ahead.advance();
    }
    ahead.at("in") || ahead.at("not")
}

fn set_off(keyword: &str, cursor: &Cursor) -> Error {
    let error = Diagnostic::error(format!("`{keyword}` cannot stand under `and` or `or`"));
    error
        .at(cursor.place())
        .help("set it off with a comma")
        .into()
}

impl RuleReader {
    /// `?w in motion`, `(?d, ?e) not in pairs`
    fn lookup(&mut self, cursor: &mut Cursor) -> Result<()> {
        let start = cursor.offset();
        let mut column = |cursor: &mut Cursor| self.slot(cursor, "a variable or a value");
        let columns = if cursor.eat("(") {
            let columns = cursor.list(column)?;
            cursor.expect(")")?;
            columns
        } else {
            vec![column(cursor)?]
        };
        let negated = cursor.eat("not");
        cursor.expect("in")?;
        let (name, _) = cursor.name("the name of a class or table")?;
        if cursor.at("and") || cursor.at("or") {
            return Err(set_off("in", cursor));
        }
        let rows = Rows::Named(name.to_owned());
        self.lookups.push(Lookup {
            columns,
            negated,
            rows,
            place: cursor.since(start),
        });
        Ok(())
    }

    pub fn conditions(&mut self, cursor: &mut Cursor) -> Result<()> {
        cursor.list(|cursor| {
            if is_lookup(cursor) {
                return self.lookup(cursor);
            } else if cursor.eat("finished") {
                let &Token::Variable(name) = cursor.peek() else {
                    return Err(cursor.expected("a variable"));
                };
                let known = self.named.get(name).map(|&var| self.variables[var].kind);
                let var = self.variable(
                    cursor,
                    if known == Some(VariableKind::Run) {
                        VariableKind::Run
                    } else {
                        VariableKind::Child
                    },
                )?;
                cursor.eat("...");
                self.variables[var].finished = true;
                return Ok(());
            }
            let mut ahead = cursor.clone();
            if matches!(ahead.advance(), Token::Variable(_))
                && ahead.eat("=")
                && ahead.eat("new")
                && !(ahead.at("and") || ahead.at("or"))
                && let Ok((prefix, _)) = ahead.name("a prefix")
            {
                let var = self.variable(cursor, VariableKind::Value)?;
                self.variables[var].fresh = Some(prefix.into());
                *cursor = ahead;
                return Ok(());
            }
            match self.disjunction(cursor)? {
                Condition::All(parts) => self.conditions.extend(parts),
                condition => self.conditions.push(condition),
            }
            Ok(())
        })?;
        Ok(())
    }

    fn disjunction(&mut self, cursor: &mut Cursor) -> Result<Condition> {
        let mut any = Vec::new();
        while any.is_empty() || cursor.eat("or") {
            let mut all = Vec::new();
            while all.is_empty() || cursor.eat("and") {
                all.push(self.comparison(cursor)?);
            }
            any.push(if all.len() == 1 {
                all.remove(0)
            } else {
                Condition::All(all)
            });
        }
        Ok(if any.len() == 1 {
            any.remove(0)
        } else {
            Condition::Any(any)
        })
    }

    fn comparison(&mut self, cursor: &mut Cursor) -> Result<Condition> {
        if cursor.eat("(") {
            let inner = cursor.nested(|cursor| self.disjunction(cursor))?;
            return cursor.expect(")").map(|()| inner);
        } else if cursor.at("finished") {
            return Err(set_off("finished", cursor));
        } else if is_lookup(cursor) {
            return Err(set_off("in", cursor));
        }
        let left = self.slot(cursor, "a variable or a value")?;
        let Some(&(_, orders)) = COMPARISONS.iter().find(|(sign, _)| cursor.eat(sign)) else {
            return Err(cursor.expected("`=`, `!=`, `<`, `<=`, `>` or `>=`"));
        };
        Ok(Condition::Compare(
            left,
            orders,
            self.slot(cursor, "a variable or a value")?,
        ))
    }
}
