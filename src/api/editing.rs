//! What a loader does for a program that changes the user's files.

use std::ops::Range;

use super::{Loader, Program};
use crate::base::error::Result;
use crate::notation::editing;

impl Loader {
    /// The `bytes` of the file `name`, with `text` in place of a `span` of its
    /// [`Source::text`](crate::files::Source::text). The text gets the file's encoding and line
    /// ends, and all other bytes stay. [`Disk::replace`](crate::files::Disk::replace) can save them.
    ///
    /// ```
    /// let bytes = gpsg::Loader::default().edit("a.cfg", b"S -> A\r\nA -> 'a'\r\n", 7..15, "A -> B\nB -> 'b'")?;
    /// assert_eq!(bytes, b"S -> A\r\nA -> B\r\nB -> 'b'\r\n");
    /// # Ok::<(), gpsg::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the file has no such span, or would not read back as it should.
    pub fn edit(
        &self,
        name: &str,
        bytes: &[u8],
        span: Range<usize>,
        text: &str,
    ) -> Result<Vec<u8>> {
        editing::replace(name, bytes, span, text, &self.sources().decoder)
    }

    /// A program, with the rewrite systems of the stages with these names read anew. Its other stages
    /// are kept, so this is much quicker than to load it again.
    ///
    /// # Errors
    /// If such a system has errors, or no longer fits its neighbours.
    pub fn reread_systems(&self, program: &Program, stages: &[&str]) -> Result<Program> {
        program.reread_systems(stages, self.sources())
    }
}
