//! Interleaved timing, so that a slow moment of the machine hits all contenders alike.

use std::hint::black_box;
use std::time::{Duration, Instant};

pub const ROUNDS: usize = 101;
const BATCH: Duration = Duration::from_millis(2);

pub struct Contender<'a> {
    run: Box<dyn Fn() + 'a>,
    /// Its result, to compare with the others'.
    pub printed: String,
}

pub fn contender<'a, T: std::fmt::Debug>(run: impl Fn() -> T + 'a) -> Contender<'a> {
    Contender { printed: format!("{:?}", run()), run: Box::new(move || drop(black_box(run()))) }
}

impl Contender<'_> {
    pub fn run(&self) {
        (self.run)();
    }

    fn seconds(&self, calls: u32) -> f64 {
        let start = Instant::now();
        (0..calls).for_each(|_| self.run());
        start.elapsed().as_secs_f64() / f64::from(calls)
    }
}

pub struct Timing {
    pub seconds: f64,
    /// Over the first contender's time in the same round.
    pub ratio: f64,
}

/// Checks that all give the same result, and times them.
pub fn race(contenders: &[Contender<'_>]) -> Vec<Timing> {
    assert_agree(contenders);
    measure(contenders, ROUNDS)
}

pub fn assert_agree(contenders: &[Contender<'_>]) {
    contenders.iter().for_each(|contender| assert_eq!(contender.printed, contenders[0].printed));
}

/// Medians over `rounds`. Each round starts with another contender.
pub fn measure(contenders: &[Contender<'_>], rounds: usize) -> Vec<Timing> {
    let calls: Vec<u32> = contenders
        .iter()
        .map(|contender| (BATCH.as_secs_f64() / contender.seconds(3)).ceil() as u32)
        .collect();
    let mut times = vec![Vec::new(); contenders.len()];
    for round in 0..rounds {
        for index in (0..contenders.len()).map(|turn| (turn + round) % contenders.len()) {
            times[index].push(contenders[index].seconds(calls[index]));
        }
    }
    let ratios = |own: &[f64]| own.iter().zip(&times[0]).map(|(own, first)| own / first).collect();
    times.iter().map(|own| Timing { seconds: median(own.clone()), ratio: median(ratios(own)) }).collect()
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
