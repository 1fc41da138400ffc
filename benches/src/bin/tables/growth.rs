//! Time and memory at ten and a hundred times the input. Linear is 10x and 100x.

use std::collections::HashMap;

use envcfg::{Format, FromEnv, Loader};

use crate::timing::{Contender, contender, measure};
use crate::{allocator, dotenv, heading};

#[derive(Debug, FromEnv)]
struct Item {
    #[expect(dead_code)]
    value: u32,
}

#[derive(Debug, FromEnv)]
struct Collections {
    list: Vec<u32>,
    map: HashMap<u32, u32>,
    #[env(nested)]
    items: Vec<Item>,
    #[env(nested)]
    named: HashMap<String, Item>,
}

fn load(format: Format, text: String, count: usize) -> Contender<'static> {
    contender(move || {
        let all: Collections = Loader::new().text(format, &text).load().unwrap();
        assert_eq!(all.list.len() + all.map.len() + all.items.len() + all.named.len(), count);
    })
}

fn repeat(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

pub fn table() {
    type Workload = fn(usize) -> Contender<'static>;
    let workloads: [(&str, usize, Workload); 8] = [
        ("`.env` lines", 500, |count| {
            let text = dotenv::sample(count);
            contender(move || drop(dotenv::ours(&text)))
        }),
        ("chained references", 500, |count| {
            let text = "K0=x\n".to_owned() + &repeat(count, |index| format!("K{}=$K{index}\n", index + 1));
            contender(move || drop(dotenv::ours(&text)))
        }),
        ("list items", 500, |count| {
            load(Format::Dotenv, format!("LIST={}", repeat(count, |index| format!("{index},"))), count)
        }),
        ("map keys", 500, |count| {
            load(Format::Dotenv, format!("MAP={}", repeat(count, |index| format!("{index}=1,"))), count)
        }),
        ("structs in a list", 200, |count| {
            load(Format::Dotenv, repeat(count, |index| format!("ITEMS_{index}_VALUE=1\n")), count)
        }),
        ("structs in a map", 200, |count| {
            load(Format::Dotenv, repeat(count, |index| format!("NAMED_K{index}_VALUE=1\n")), count)
        }),
        ("YAML map keys", 200, |count| {
            load(Format::Yaml, format!("map:\n{}", repeat(count, |index| format!("  {index}: 1\n"))), count)
        }),
        ("variables searched for typos", 50, |count| {
            let loader = Loader::new().vars((0..count).map(|index| (format!("APP_H{index}"), "x")));
            contender(move || {
                loader.load::<envcfg_benches::loaders::envcfg::Config>().unwrap_err().problems().len()
            })
        }),
    ];
    heading(
        "Growth",
        &["input", "base", "time at base", "time at 10x", "at 100x", "peak memory at 10x", "at 100x"],
    );
    for (name, base, workload) in workloads {
        let sizes = [1, 10, 100].map(|factor| workload(base * factor));
        let (time, peak) = (
            measure(&sizes, 21),
            sizes.each_ref().map(|size| allocator::usage(|| size.run()).peak_bytes as f64),
        );
        let (micros, memory) = (time[0].seconds * 1e6, [peak[1] / peak[0], peak[2] / peak[0]]);
        println!(
            "| {name} | {base} | {micros:.0} µs | {:.1}x | {:.0}x | {:.1}x | {:.0}x |",
            time[1].ratio, time[2].ratio, memory[0], memory[1]
        );
    }
}
