#[derive(envcfg::FromEnv)]
#[env(prefix = "MY APP")]
struct Prefixed {}

#[derive(envcfg::FromEnv)]
struct Config {
    #[env(name = "")]
    empty: u8,
    #[env(name = "A=B")]
    illegal: u8,
    größe: u8,
    port: u8,
    #[env(name = "PORT")]
    same_name: u8,
    #[env(alias = "PORT")]
    same_alias: u8,
    password: String,
    password_file: String,
    salt: envcfg::Secret<String>,
    salt_file: String,
    log: String,
    log_file: String,
}

fn main() {}
