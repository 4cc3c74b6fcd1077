//! Declares `--animate`, and lists the frames to write.

use clap::Args;

#[derive(Args, Default)]
#[command(next_help_heading = "Running")]
pub struct AnimationOptions {
    /// Write N frames, as x00000.png and so on, with `$t` rising from 0 in steps of 1/N
    #[arg(long, value_name = "N")]
    animate: Option<u32>,
    /// Write only one of several equal runs of the frames, as in 2/5
    #[arg(long = "animate_sharding", alias = "animate-sharding", value_name = "SHARD/SHARDS", value_parser = shard)]
    sharding: Option<[u32; 2]>,
}

/// One run of the script.
pub struct Frame {
    /// The value of `$t`.
    pub time: f64,
    /// What is added to the stem of each output.
    pub suffix: String,
}

fn shard(text: &str) -> Result<[u32; 2], &'static str> {
    let numbers =
        text.split_once('/').and_then(|(shard, all)| Some([shard.parse().ok()?, all.parse().ok()?]));
    numbers
        .filter(|[shard, all]| (1..=*all).contains(shard))
        .ok_or("expected a number from 1 to N and then /N, as in 2/5")
}

impl AnimationOptions {
    pub fn is_animated(&self) -> bool {
        self.animate.is_some_and(|count| count > 0)
    }

    /// The frames of the chosen shard. Without an animation there is one, which has no number.
    pub fn frames(&self) -> impl Iterator<Item = Frame> {
        let count = u64::from(self.animate.unwrap_or(0));
        let [shard, shards] = self.sharding.unwrap_or([1, 1]).map(u64::from);
        // A product with the step rounds as OpenSCAD's `$t` does, which a quotient would not.
        let numbered = ((shard - 1) * count / shards..shard * count / shards).map(move |number| Frame {
            time: number as f64 * (count as f64).recip(),
            suffix: format!("{number:05}"),
        });
        numbered.chain((count == 0).then(|| Frame { time: 0.0, suffix: String::new() }))
    }
}
