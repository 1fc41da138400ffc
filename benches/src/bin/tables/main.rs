//! Prints the tables of `envcfg/docs/performance.md`. It needs Unix.
//!
//! `cargo run --release` prints all; name some of `env`, `dotenv`, `layers`, `growth`, `build` and `rebuild` for fewer.

mod allocator;
mod build;
mod dotenv;
mod environment;
mod growth;
mod layers;
mod nested;
mod rebuild;
mod timing;

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    // A table that depends on the environment runs in a child that has exactly the workload's.
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["child", "flat"] => return environment::flat_row(),
        ["child", "allocations"] => return environment::allocation_row(),
        ["child", "nested"] => return nested::rows(),
        ["child", "layers"] => return layers::rows(),
        ["child", "list"] => return growth::list_row(),
        _ => {}
    }
    let tables: [(&str, fn()); 6] = [
        ("env", environment::tables),
        ("dotenv", dotenv::table),
        ("layers", layers::table),
        ("growth", growth::table),
        ("build", build::tables),
        ("rebuild", rebuild::table),
    ];
    for (name, print) in tables {
        if arguments.is_empty() || arguments.iter().any(|wanted| wanted == name) {
            print();
        }
    }
}

fn heading(title: &str, columns: &[&str]) {
    println!("\n{title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}
