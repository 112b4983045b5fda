//! The flags that set [`Limits`].

use std::sync::LazyLock;
use std::time::Duration;

use gpsg::Limits;

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub(super) struct LimitFlags {
    /// Seconds for each sentence or term
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Bytes in one file, or in one line of standard input
    #[arg(long, global = true, hide_short_help = true, value_name = "N")]
    #[arg(default_value_t = Limits::default().file_size)]
    limit_file_size: usize,
    /// Levels of nesting in a category, a logic expression or a term
    #[arg(long, global = true, hide_short_help = true, value_name = "N")]
    #[arg(default_value_t = Limits::default().nesting)]
    limit_nesting: usize,
    /// Words in one sentence
    #[arg(long, global = true, hide_short_help = true, value_name = "N")]
    #[arg(default_value_t = Limits::default().sentence_length)]
    limit_sentence_length: usize,
    /// Feature values in one category, with its pending constraints
    #[arg(long, global = true, hide_short_help = true, value_name = "N")]
    #[arg(default_value_t = Limits::default().category_size)]
    limit_category_size: usize,
    /// Edges, links and stored feature values in the chart of one sentence
    #[arg(long, global = true, hide_short_help = true, value_name = "N")]
    #[arg(default_value_t = within_memory(Limits::default().chart_size))]
    limit_chart_size: usize,
    /// Rules that optional daughters and metarules give
    #[arg(long, global = true, hide_short_help = true, value_name = "N")]
    #[arg(default_value_t = Limits::default().derived_rules)]
    limit_derived_rules: usize,
    /// Nodes in the e-graph of one rewriting
    #[arg(long, global = true, hide_short_help = true, value_name = "N")]
    #[arg(default_value_t = within_memory(Limits::default().rewrite_size))]
    limit_rewrite_size: usize,
    /// Steps in settling constraints, or in reducing a logic expression
    #[arg(long, global = true, hide_short_help = true, value_name = "N")]
    #[arg(default_value_t = Limits::default().steps)]
    limit_steps: usize,
}

/// The address space that the default limits may need, on a few threads.
const ROOM: u64 = 8 << 30;

/// A default, lowered in proportion under `ulimit -v`, so that the limit comes before the memory
/// ends.
fn within_memory(default: usize) -> usize {
    static ALLOWED: LazyLock<Option<u64>> = LazyLock::new(|| {
        let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
        limits.lines().find_map(|line| {
            line.strip_prefix("Max address space")?
                .split_whitespace()
                .next()?
                .parse()
                .ok()
        })
    });
    ALLOWED.map_or(default, |allowed| {
        (default as u64 * allowed.min(ROOM) / ROOM) as usize
    })
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected seconds, above 0 and below 10^19")
}

impl LimitFlags {
    // To a client `Limits` can gain fields, so it cannot be written as a literal.
    #[allow(clippy::field_reassign_with_default)]
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.file_size = self.limit_file_size;
        limits.nesting = self.limit_nesting;
        limits.sentence_length = self.limit_sentence_length;
        limits.category_size = self.limit_category_size;
        limits.chart_size = self.limit_chart_size;
        limits.derived_rules = self.limit_derived_rules;
        limits.rewrite_size = self.limit_rewrite_size;
        limits.steps = self.limit_steps;
        limits.timeout = self.timeout;
        limits
    }
}

/// A stack that holds the recursion which the nesting limit allows.
pub(super) fn stack_size(limits: &Limits) -> usize {
    limits
        .nesting
        .saturating_mul(8 << 10)
        .saturating_add(8 << 20)
}
