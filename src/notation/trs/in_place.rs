//! Rules that rewrite in place: their arrows stand inside, and all around the arrows is kept.
//!
//! They are read as the two sides that they abbreviate. A node of the context stands on both, with
//! a variable that carries its other features over.

use super::pattern::RuleReader;
use super::term::until;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::model::term::pattern::{Layout, NodePattern, Pattern, VariableKind};
use crate::notation::lexer::{Cursor, Token};

/// Within how many brackets the first arrow of the next item stands, if it has one.
fn arrow_depth(cursor: &Cursor, outermost_only: bool) -> Option<usize> {
    let mut ahead = cursor.clone();
    let mut depth = 0usize;
    loop {
        match ahead.advance() {
            Token::Punctuation("(" | "[" | "{") => depth += 1,
            Token::Punctuation(")" | "]" | "}") => depth = depth.checked_sub(1)?,
            Token::Punctuation("=>" | "<=>") if depth == 0 || !outermost_only => {
                return Some(depth);
            }
            Token::Punctuation(",") if depth == 0 => return None,
            Token::Punctuation(".") | Token::End => return None,
            _ => {}
        }
    }
}

/// Whether the rule that comes next rewrites in place.
pub(super) fn has_inner_arrow(cursor: &Cursor) -> bool {
    arrow_depth(cursor, false).is_some_and(|depth| depth > 0)
}

/// A child as it is before the step and after it.
struct ChildChange {
    before: Option<Pattern>,
    after: Option<Pattern>,
}

impl RuleReader {
    /// The left and the right side.
    pub fn in_place(&mut self, cursor: &mut Cursor) -> Result<(Pattern, Pattern)> {
        let sides = self.context(cursor)?;
        if cursor.at("=>") || cursor.at("<=>") {
            let error = Diagnostic::error("a rule has its arrows inside, or one between its sides");
            return Err(error.at(cursor.place()).into());
        }
        Ok(sides)
    }

    fn context(&mut self, cursor: &mut Cursor) -> Result<(Pattern, Pattern)> {
        let start = cursor.offset();
        let is_relabelled = cursor.eat("(");
        let mut left = self.bare_node(cursor)?;
        let mut right = left.clone();
        if is_relabelled {
            cursor.expect("=>")?;
            right = self.bare_node(cursor)?;
            cursor.expect(")")?;
        }
        if cursor.eat("[") {
            if !cursor.at("]") && !cursor.at("=>") {
                cursor.list(|cursor| self.feature(cursor, &mut left))?;
            }
            if cursor.eat("=>") {
                until(cursor, "]", |cursor| self.feature(cursor, &mut right))?;
            } else if !cursor.eat("]") {
                return Err(cursor.expected("`,`, `=>` or `]`"));
            }
        }
        left.place = cursor.since(start);
        right.place = left.place.clone();
        self.keep_features(&mut left, &mut right)?;
        self.chain(cursor, &mut left)?;
        right.chain = left.chain;
        self.number(&mut left);
        self.number(&mut right);
        left.unordered = cursor.eat("{");
        if left.unordered || cursor.eat("(") {
            self.keep_children(cursor, &mut left, &mut right)?;
        }
        Ok((Pattern::Node(left), Pattern::Node(right)))
    }

    /// Gives `right` all the features of `left` that it does not change.
    fn keep_features(&mut self, left: &mut NodePattern, right: &mut NodePattern) -> Result<()> {
        if left.carried.is_empty() {
            let others = self.declare("_", VariableKind::Features, left.place.clone())?;
            left.carried.push(others);
        }
        right.carried.insert(0, left.carried[0]);
        for &(feature, value) in &left.features {
            if right.get(feature).is_none() && !right.absent.contains(&feature) {
                right.features.push((feature, value));
            }
        }
        Ok(())
    }

    fn keep_children(
        &mut self,
        cursor: &mut Cursor,
        left: &mut NodePattern,
        right: &mut NodePattern,
    ) -> Result<()> {
        let close = if left.unordered { "}" } else { ")" };
        let changes = cursor.nested(|cursor| until(cursor, close, |cursor| self.child(cursor)))?;
        let mut places = Vec::new();
        for ChildChange { before, after } in changes {
            if let Some(after) = after {
                right.children.push(after);
                places.push(before.as_ref().map(|_| left.children.len()));
            }
            left.children.extend(before);
        }
        if left.unordered {
            let var = self.declare("_", VariableKind::Layout, left.place.clone())?;
            left.layout = Some(Box::new(Layout {
                var,
                places: Vec::new(),
            }));
            right.layout = Some(Box::new(Layout { var, places }));
        }
        Ok(())
    }

    fn child(&mut self, cursor: &mut Cursor) -> Result<ChildChange> {
        if arrow_depth(cursor, true).is_some() {
            let before = self.pattern_or_nothing(cursor)?;
            cursor.expect("=>")?;
            let after = self.pattern_or_nothing(cursor)?;
            return Ok(ChildChange { before, after });
        }
        let (before, after) = if matches!(cursor.peek(), Token::Name(_) | Token::Punctuation("(")) {
            self.context(cursor)?
        } else {
            let kept = self.pattern(cursor)?;
            (kept.clone(), kept)
        };
        Ok(ChildChange {
            before: Some(before),
            after: Some(after),
        })
    }

    fn pattern_or_nothing(&mut self, cursor: &mut Cursor) -> Result<Option<Pattern>> {
        if cursor.peek_second() != Token::Punctuation(":") && cursor.eat("nothing") {
            return Ok(None);
        }
        self.pattern(cursor).map(Some)
    }
}
