//! The statement that names a system's levels.

use crate::base::diagnostic::{Diagnostic, Place};
use crate::base::error::Result;
use crate::model::term::Symbol;
use crate::notation::lexer::Cursor;

/// The levels from the source to the target.
pub(super) struct Route {
    pub levels: Vec<Symbol>,
    pub place: Place,
    /// The include with renamings through which it was read, if any.
    pub renamed_at: Option<Place>,
}

impl Route {
    /// `de to en`, or `de via fas, plan to en`
    pub fn read(cursor: &mut Cursor, start: usize, renamed_at: Option<Place>) -> Result<Route> {
        let level = |cursor: &mut Cursor, what: &str| -> Result<Symbol> {
            let (name, _) = cursor.name(what)?;
            Ok(cursor.renamed(name).into())
        };
        let mut levels = vec![level(cursor, "the source level")?];
        if cursor.eat("via") {
            levels.extend(cursor.list(|cursor| level(cursor, "a level"))?);
        }
        cursor.expect("to")?;
        levels.push(level(cursor, "the target level")?);
        let place = cursor.since(start);
        if (1..levels.len()).any(|at| levels[..at].contains(&levels[at])) {
            let message = match levels.len() {
                2 => "the source and the target level must differ",
                _ => "the levels of a system must all differ",
            };
            return Err(Diagnostic::error(message).at(place).into());
        }
        Ok(Route {
            levels,
            place,
            renamed_at,
        })
    }

    /// Whether `part` has only levels of this route, in its order.
    fn includes(&self, part: &Route) -> bool {
        let mut levels = self.levels.iter();
        part.levels
            .iter()
            .all(|level| levels.any(|own| own == level))
    }

    /// The longest of the routes that a system's files name. The others must be parts of it.
    pub fn of_system(routes: &[Route]) -> Result<Option<&Route>> {
        let Some(whole) = routes.iter().rev().max_by_key(|route| route.levels.len()) else {
            return Ok(None);
        };
        let Some(other) = routes.iter().find(|route| !whole.includes(route)) else {
            return Ok(Some(whole));
        };
        let mut error = Diagnostic::error("a system has one source and one target level")
            .at(other.place.clone())
            .label(whole.place.clone(), "named here first");
        for include in [whole, other]
            .iter()
            .filter_map(|route| route.renamed_at.clone())
        {
            error = error.label(include, "this include renames them");
        }
        if other.levels.first() == whole.levels.last() && !whole.levels.contains(&other.levels[1]) {
            error = error.help("to merge systems, name all their levels: `from a via b to c.`");
        }
        Err(error.into())
    }
}
