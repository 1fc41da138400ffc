//! Time and memory at ten and a hundred times the input. Linear is 10x and 100x.

use std::collections::HashMap;

use envcfg::{Format, FromEnv, Loader};

use crate::environment::in_child;
use crate::timing::{Contender, contender, measure};
use crate::{allocator, dotenv, heading};

#[derive(Debug, FromEnv)]
struct Item {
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
    let workloads: [(&str, usize, Workload); 11] = [
        ("`.env` lines", 500, |count| {
            let text = dotenv::sample(count);
            contender(move || drop(dotenv::ours(&text)))
        }),
        ("chained references", 500, |count| {
            let text = "K0=x\n".to_owned() + &repeat(count, |index| format!("K{}=$K{index}\n", index + 1));
            contender(move || drop(dotenv::ours(&text)))
        }),
        ("`get` of each line", 100, |count| {
            let env = dotenv::ours(&dotenv::sample(count));
            contender(move || env.keys().filter(|name| env.get::<String>(name).is_ok()).count())
        }),
        ("report on a chain", 50, |count| {
            let link = |index| format!("ITEMS_{}_VALUE=$ITEMS_{index}_VALUE\n", index + 1);
            let env = dotenv::ours(&("ITEMS_0_VALUE=1\n".to_owned() + &repeat(count, link)));
            contender(move || env.report::<Collections>().variables().len())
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
        ("workloads and Services in a manifest", 50, |count| {
            let workload = |index| {
                let container = format!("{{name: app, image: app, env: [{{name: LIST, value: '{index}'}}]}}");
                format!(
                    "---\nkind: Deployment\nmetadata: {{name: w{index}}}\nspec: {{template: {{spec: {{containers: [{container}]}}}}}}\n\
                     ---\nkind: Service\nmetadata: {{name: w{index}}}\nspec: {{ports: [{{port: 80}}]}}\n"
                )
            };
            let path = std::env::temp_dir().join(format!("envcfg-manifest-{count}.yaml"));
            std::fs::write(&path, repeat(count, workload)).unwrap();
            contender(move || {
                let check = Loader::production().check_manifest::<Collections>(&path, None).unwrap();
                assert_eq!(check.containers().len(), count);
            })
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
    heading("`from_env()` on a list of structs", &["structs", "time for each"]);
    for count in [100, 1000, 10_000] {
        let set: Vec<_> = (0..count).map(|index| format!("ITEMS_{index}_VALUE=1")).collect();
        in_child("list", &set.iter().map(String::as_str).collect::<Vec<_>>(), 0);
    }
}

pub fn list_row() {
    let count = Collections::from_env().unwrap().items.len();
    let seconds = measure(&[contender(|| Collections::from_env().unwrap().items.len())], 21)[0].seconds;
    println!("| {count} | {:.2} µs |", seconds * 1e6 / count as f64);
}
