use envcfg::{EnvValue, FromEnv};

#[derive(FromEnv)]
struct Tuple(u8);

#[derive(FromEnv)]
union Union {
    a: u8,
}

#[derive(FromEnv)]
enum Untagged {
    A,
}

#[derive(FromEnv)]
#[env(tag = "KIND")]
enum Tagged {
    #[env(default = 1)]
    Several(u8, u8),
    #[env(default, alias = "SEVERAL")]
    Other { kind: u8 },
}

#[derive(EnvValue)]
#[env(validate = drop)]
enum Words {
    ReadOnly,
    Readonly,
    #[env(name = " ")]
    Blank,
    Fields(u8),
}

#[derive(EnvValue)]
enum Empty {}

#[derive(EnvValue)]
struct Pair(u8, u8);

#[derive(EnvValue)]
struct Newtype(#[env(min = 1)] u8);

fn main() {}
